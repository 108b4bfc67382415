import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

CLAIMS = """\
title = "Roots"
[symbols]
x = "real"
[[claim]]
id = "pole"
says = "x/x = 1"
note = "A remark for the curious."
[[claim]]
id = "root"
says = "sqrt(x^2) = x"
[[omitted]]
item = "(7)"
reason = "It is a picture."
"""
EXPERIMENTS = """\
import os, time
from proofs import Audit, Claim, Experiment, Observation
print("while loading")
os.system("echo from a child")
def fine(seed):
    print("while running")
    return Observation(True, "10 digits", f"seed {seed}")
audit = Audit("trials", "Trials", [
    Claim("hangs", Experiment("never ends", lambda seed: time.sleep(100))),
    Claim("dies", Experiment("crashes", lambda seed: os._exit(1))),
    Claim("fine", Experiment("survives", fine)),
    Claim("wants-proof", Experiment("survives", fine), expect="proved"),
    Claim("wants-fault", Experiment("survives", fine), expect="refuted"),
    Claim("known-fault", "1 = 2", expect="refuted"),
    Claim("fault", "1 = 2"),
])
"""


def claims_of(printed):
    return [claim for audit in json.loads(printed)["audits"] for claim in audit["claims"]]


def test_a_refutation_shows_the_witness_and_both_sides(lemmata):
    Path("roots.toml").write_text(CLAIMS)
    run = lemmata("check", "roots.toml")
    lines = dict(line.split(None, 1) for line in run.stdout.splitlines() if line.startswith(" "))
    x = Fraction(lines["witness"].removeprefix("x = "))
    assert x < 0
    assert (Fraction(lines["left"]), Fraction(lines["right"])) == (-x, x)
    assert run.stdout.splitlines()[1] == "roots.toml:10: root: refuted"
    assert "Holding under conditions: pole (x != 0)." in run.stdout
    assert "2 claims: 1 proved, 1 refuted.\nNot checked: 1 not checkable." in run.stdout
    assert "curious" not in run.stdout
    assert run.exit_code == 1


def test_a_long_witness_wraps_between_its_values(lemmata):
    names = [f"rate{n}" for n in range(30)]
    lines = lemmata("check", "-e", "+".join(names) + " > 1").stdout.splitlines()
    assert max(map(len, lines)) <= 110
    assert [
        name for name in names if not any(re.search(rf"{name} = \S", line) for line in lines)
    ] == []


def test_verbose_adds_notes_and_what_was_not_checked(lemmata):
    Path("roots.toml").write_text(CLAIMS)
    run = lemmata("check", "roots.toml", "--verbose", "--only", "pole")
    for part in ("A remark for the curious.", "It is a picture.", "1 claim left out by --only"):
        assert part in run.stdout
    assert run.exit_code == 0


def test_json_has_the_documented_shape(lemmata):
    Path("roots.toml").write_text(CLAIMS)
    printed = json.loads(lemmata("check", "roots.toml", "--json").stdout)
    [audit] = printed["audits"]
    pole, root = audit["claims"]
    assert (printed["format"], audit["name"], audit["title"]) == (1, "roots", "Roots")
    assert {"id", "verdict", "method", "suggestion", "seconds"} <= set(root)
    assert (pole["as_expected"], pole["conditions"], pole["witness"]) == (True, ["x != 0"], None)
    assert (root["verdict"], root["as_expected"]) == ("refuted", False)
    assert Fraction(root["witness"]["x"]) < 0


def test_the_installed_command_survives_its_claims_and_keeps_prints_out_of_json(tmp_path):
    (tmp_path / "trials.py").write_text(EXPERIMENTS)
    only = ["--only", "hangs", "--only", "dies", "--only", "fine"]
    command = [sys.executable, "-m", "proofs.command", "check", tmp_path / "trials.py", *only]
    run = subprocess.run([*command, "--json", "--timeout", "2"], capture_output=True, text=True)
    assert [(claim["id"], claim["verdict"]) for claim in claims_of(run.stdout)] == [
        ("hangs", "undecided"),
        ("dies", "undecided"),
        ("fine", "supported"),
    ]
    for noise in ("while loading", "from a child", "while running"):
        assert noise in run.stderr
    assert run.returncode == 3


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--only fine", 0),
        ("--only known-fault", 0),
        ("--only fine --strict", 1),
        ("--only wants-proof", 1),
        ("--only wants-fault", 1),
        ("--only dies --only fault", 1),
        ("--only dies --only fine", 3),
    ],
)
def test_exit_status(lemmata, arguments, status):
    Path("trials.py").write_text(EXPERIMENTS)
    assert lemmata("check", "trials.py", *arguments.split()).exit_code == status


def test_the_seed_reaches_the_claim(lemmata):
    Path("trials.py").write_text(EXPERIMENTS)
    assert "seed 41" in lemmata("check", "trials.py", "--only", "fine", "--seed", "41").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["-e", "sqrt(x^2) = x", "--let", "x: positive"],
        ["-e", "sqrt(x*y)^2 = abs(x*y)", "--let", "x, y: positive"],
        ["-e", "-x < 0", "--assume", "x > 1"],
        ["-e", "det(A) = -2", "--let", "A = [[1, 2], [3, 4]]"],
        ["-e", "f(2) = 4", "-e", "f(y) >= 0", "--let", "f(z) = z^2"],
    ],
)
def test_declarations_on_the_command_line(lemmata, arguments):
    run = lemmata("check", "--json", *arguments)
    assert {claim["verdict"] for claim in claims_of(run.stdout)} == {"proved"}


def claim(says, before=""):
    return f'{before}\n[[claim]]\nid = "c"\nsays = "{says}"\n'


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (claim("1 + = 2"), ["bad.toml:4", "claim c"]),
        (claim("alpah = 1", 'symbols.alpha = "real"'), ["bad.toml:4", "alpah", "alpha"]),
        (claim("[1, 2] + [1, 2, 3] = 0"), ["bad.toml:4", "claim c", "2 by 1"]),
        (claim("a = 1", 'let = { a = "b", b = "a" }'), ["bad.toml:1", "circular"]),
        (claim("x = 1", 'symbols.x = "postive"'), ["bad.toml:1", "postive"]),
        (claim("x = 1", 'symbols.x = "positive"') + 'assume = "x < 0"', ["bad.toml:4", "satisf"]),
        ("", ["bad.toml", "no claims"]),
    ],
)
def test_a_bad_file_gets_status_2_and_one_message(lemmata, text, parts):
    Path("bad.toml").write_text(text)
    run = lemmata("check", "bad.toml", "--json")
    assert (run.exit_code, run.stdout, run.stderr.count("error:")) == (2, "", 1)
    assert all(part in run.stderr for part in parts), run.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check"], "nothing to check"),
        (["check", "absent.toml"], "absent.toml: no such file"),
        (["check", "a.toml", "--let", "x: real"], "go with -e"),
        (["check", "-e", "x = x", "--let", "x > 0"], "--assume"),
        (["check", "-e", "x = x", "--let", "x: real", "--let", "x = 1"], "x twice"),
        (["check", "-e", "x = x", "--only", "7"], "no claim has the id '7'"),
        (["check", "-e", "x = x", "--timeout", "0"], "timeout must be above 0"),
        (["check", "-e", "x = x", "--timeout", "nan"], "timeout must be above 0"),
        (["check", "-e", "x = x", "--jobs", "0"], "jobs must be"),
        (["check", "-e", "x = x", "--report", "out.pdf"], "must end in .html, .tex or .md"),
        (["papers", "positive-enrgy"], "did you mean 'positive-energy'?"),
        (["derive", "x", "--format", "fortran"], "there is no format 'fortran'"),
        (["derive", "x +"], "x +"),
    ],
)
def test_bad_arguments_get_status_2(lemmata, arguments, message):
    run = lemmata(*arguments)
    assert (run.exit_code, run.stdout) == (2, "")
    assert message in run.stderr


def test_an_internal_error_cannot_be_overlooked(lemmata, monkeypatch):
    from proofs import Result

    broken = Result("undecided", "internal error", reason="A sample contradicts the proof.")
    monkeypatch.setattr("proofs.checking.decide", lambda *_, **__: broken)
    monkeypatch.setattr("proofs.running.pool._start_method", lambda _: "fork")
    run = lemmata("check", "-e", "x = x")
    assert run.stdout.splitlines()[-1].startswith("INTERNAL ERROR")
    assert run.exit_code == 3
    assert "contradicts" in lemmata("check", "-e", "x = x", "--json").stderr


def test_a_file_cannot_steer_the_terminal(lemmata):
    Path("a.toml").write_text(claim("1 = 1", r'title = "\u001b[2J"'))
    assert "<U+001B>[2J" in lemmata("check", "a.toml").stdout


def test_help_imports_no_mathematics():
    command = [sys.executable, "-X", "importtime", "-m", "proofs.command", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"sympy", "numpy", "lark", "multiprocessing"}


def test_a_report_is_written_and_announced_outside_the_json(lemmata):
    run = lemmata("check", "-e", "1 = 2", "--json", "--report", "out/r.html", "--report", "r.md")
    assert claims_of(run.stdout)[0]["verdict"] == "refuted"
    assert f"Report written to {Path('out/r.html')}" in run.stderr
    assert "1 claim is false" in Path("out/r.html").read_text("utf-8")
    assert "1 claim is false" in Path("r.md").read_text("utf-8")


def test_a_label_selects_every_step_of_its_chain(lemmata):
    ids = ["eq/1", "eq/2", "eq2/1"]
    Path("a.toml").write_text("".join(f'[[claim]]\nid = "{id}"\nsays = "1 < 2"\n' for id in ids))
    run = lemmata("check", "a.toml", "--json", "--only", "eq")
    assert [claim["id"] for claim in claims_of(run.stdout)] == ["eq/1", "eq/2"]


def test_an_expected_refutation_takes_three_lines_with_its_correction(lemmata):
    Path("a.py").write_text(
        "from proofs import Audit, Claim\n"
        'audit = Audit("a", "a", [Claim("sum", "1 + 1 = 3", expect="refuted", finding="misprint"),'
        ' Claim("mended", "1 + 1 = 2", corrects="sum")])'
    )
    lines = [" ".join(line.split()) for line in lemmata("check", "a.py").stdout.splitlines()]
    assert lines[1].endswith("sum: refuted, misprint: 1 + 1 = 3")
    assert lines[2:5] == ["witness 2 against 3", "correction 1 + 1 = 2 (mended, proved)", ""]
