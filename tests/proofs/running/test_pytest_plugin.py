import os
import subprocess
import sys
from xml.etree import ElementTree

CLAIMS = """\
symbols.x = "real"
[[claim]]
id = "true"
says = "x + x = 2*x"
[[claim]]
id = "false"
says = "sqrt(x^2) = x"
[[claim]]
id = "known"
says = "sqrt(x^2) = x"
expect = "refuted"
"""


def run_pytest(folder, *options):
    plugin = ["-p", "proofs.pytest_plugin", "-p", "no:cacheprovider"]
    return subprocess.run(
        [sys.executable, "-m", "pytest", *plugin, *options],
        cwd=folder,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )


def test_each_claim_is_a_test_and_a_bad_file_is_an_error(tmp_path):
    (tmp_path / "roots.claims.toml").write_text(CLAIMS)
    (tmp_path / "bad.claims.toml").write_text("[[claims]]")
    (tmp_path / "other.toml").write_text("not a claims file")
    run = run_pytest(tmp_path, "--continue-on-collection-errors", "--junitxml", "out.xml")
    cases = ElementTree.parse(tmp_path / "out.xml").iter("testcase")
    outcomes = {
        case.get("name"): [part.tag for part in case if part.tag != "properties"] for case in cases
    }
    assert outcomes == {"bad.claims.toml": ["error"], "true": [], "false": ["failure"], "known": []}
    for part in ("roots.claims.toml:7", "witness    x = -", "bad.claims.toml:1: unknown key"):
        assert part in run.stdout
    assert "Traceback" not in run.stdout


def test_settings_come_from_the_project_s_configuration(tmp_path):
    (tmp_path / "roots.claims.toml").write_text(CLAIMS)
    (tmp_path / "pytest.ini").write_text("[pytest]\nlemmata_timeout = -1")
    assert "timeout must be above 0" in run_pytest(tmp_path).stdout
    assert run_pytest(tmp_path, "--lemmata-timeout=50", "roots.claims.toml::true").returncode == 0


def test_a_project_without_claims_imports_nothing_heavy(tmp_path):
    (tmp_path / "test_modules.py").write_text(
        "import sys\ndef test():\n"
        "    assert 'proofs.pytest_plugin' in sys.modules\n"
        "    assert not {'sympy', 'numpy', 'typer', 'symbolic', 'proofs.audit'} & set(sys.modules)"
    )
    assert run_pytest(tmp_path).returncode == 0
