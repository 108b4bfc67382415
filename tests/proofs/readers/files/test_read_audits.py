import re
import sys

import pytest

from proofs.readers.files import read_audits
from symbolic import InputError

HEAD = "from proofs import Audit, Claim\n"


def test_a_python_file_gives_its_audits_with_lines_and_may_import_a_neighbour(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("sys.path", [*sys.path])
    (tmp_path / "printed_formulas.py").write_text("SAYS = '1 < 2'")
    path = tmp_path / "two.py"
    path.write_text(
        HEAD + "from printed_formulas import SAYS\n"
        "audits = [Audit('a', 'A', [Claim('1', SAYS)]),\n"
        "          Audit('b', 'B', [Claim('2', '2 < 3')])]\n"
        "if __name__ == '__main__': raise SystemExit(9)\n",
        encoding="utf-16",
    )
    claims = [audit.claims[0] for audit in read_audits(path)]
    assert [(claim.says, claim.location) for claim in claims] == [
        ("1 < 2", f"{path}:3"),
        ("2 < 3", f"{path}:4"),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.py", "x = (", "a.py:1: this is not valid Python"),
        ("a.py", "\n1/0", "a.py:2: ZeroDivisionError: division by zero"),
        ("a.py", "raise SystemExit(0)", "a.py:1: SystemExit"),
        ("a.py", "x = 1", "a.py: the file has no claims"),
        ("a.py", "audit = 3", "a.py: an audit must be a proofs.Audit, not int"),
        ("a.py", HEAD + "audit = Audit('a', 'A', [])", "a.py: the file has no claims"),
        ("a.py", HEAD + "audit = Audit('a', 'A', ['x = x'])", "a.py:2: "),
        ("a.py", HEAD + "Claim('1', 'x', expect='yes')", "a.py:2: claim 1: expect must be"),
        ("a.toml", "", "a.toml: the file has no claims"),
        ("a.toml", "[let]\nk = 1", "a.toml: the file has no claims"),
        ("a.txt", "", "a.txt: the name must end in .toml, .tex or .py"),
    ],
)
def test_a_bad_file_is_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=re.escape(message)):
        read_audits(tmp_path / name)


def test_a_statement_in_place_of_a_file_points_to_the_option():
    with pytest.raises(InputError, match="a statement goes after -e"):
        read_audits("x + x = 2*x")
