from pathlib import Path


def test_a_closed_form_is_printed_as_text_or_latex(lemmata):
    assert lemmata("derive", "diff(x^3, x)").stdout == "3*x^2\n"
    assert "x^{2}" in lemmata("derive", "diff(x^3, x)", "--format", "latex").stdout


def test_an_expression_may_begin_with_a_minus_sign(lemmata):
    assert lemmata("derive", "-sinh(x)*2/2").stdout == "-sinh(x)\n"


def test_digits(lemmata):
    assert lemmata("derive", "pi", "--digits", "12").stdout == "3.14159265359\n"


def test_a_file_lends_its_names_and_the_command_line_wins(lemmata):
    Path("plant.toml").write_text('symbols.a = "positive"\nlet.A = [["a", 1], [0, 2]]')
    assert lemmata("derive", "det(A)", "--file", "plant.toml").stdout == "2*a\n"
    assert lemmata("derive", "det(A)", "--file", "plant.toml", "--let", "a = 4").stdout == "8\n"


def test_a_derivation_that_hangs_ends_with_status_3(lemmata):
    Path("slow.py").write_text(
        "import time\nfrom proofs import Audit\n"
        "audit = Audit('a', 'A', [], let={'k': lambda: time.sleep(100)})"
    )
    run = lemmata("derive", "k", "--file", "slow.py", "--timeout", "0.1")
    assert (run.exit_code, run.stdout) == (3, "")
    assert "time-out" in run.stderr
