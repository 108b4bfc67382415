"""From a manuscript to verdicts."""

import shutil
import subprocess
from pathlib import Path

import pytest

from proofs.checking import decide
from proofs.readers.manuscript import read_manuscript

EXAMPLE = Path(__file__).parents[4] / "examples" / "manuscript"
REPAIRS = {
    "eq:energy/2": ("paper.tex", r"\frac{a v_f^2}", r"\frac{2a v_f^2}"),
    "eq:decay/2": ("sections/damping.tex", "x_2 (k x_1", "x_2 (-k x_1"),
    "eq:energy-value": ("paper.tex", "6.5755", "6.5775"),
}


def verdicts(audit):
    return [decide(audit, claim).verdict for claim in audit.claims]


def test_the_example_has_exactly_its_three_slips():
    audit = read_manuscript(EXAMPLE / "paper.tex")
    found = dict(zip((claim.id for claim in audit.claims), verdicts(audit), strict=True))
    assert {id: verdict for id, verdict in found.items() if verdict != "proved"} == dict.fromkeys(
        REPAIRS, "refuted"
    )
    assert [item.item for item in audit.omitted if item.kind == "unmarked"] == ["eq:bounded"]


@pytest.mark.parametrize("step", REPAIRS)
def test_repairing_the_line_that_is_named_proves_the_step(tmp_path, step):
    name, wrong, right = REPAIRS[step]
    file = shutil.copytree(EXAMPLE, tmp_path / "copy") / name
    text = file.read_text()
    file.write_text(text.replace(wrong, right))
    audit = read_manuscript(tmp_path / "copy" / "paper.tex")
    claim = next(claim for claim in audit.claims if claim.id == step)
    line = text[: text.index(wrong)].count("\n") + 1
    assert claim.location == f"{file}:{line}"
    assert decide(audit, claim).verdict == "proved"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_example_compiles(tmp_path):
    command = ["pdflatex", "-halt-on-error", f"-output-directory={tmp_path}", "paper.tex"]
    subprocess.run(command, cwd=EXAMPLE, check=True, capture_output=True, input=b"")
    assert (tmp_path / "paper.pdf").read_bytes().startswith(b"%PDF")


def test_a_lyapunov_derivative_is_followed_for_matrices_of_any_size(read):
    audit = read(r"""
        % lemmata: x(t): vector n; A: n x n; P: symmetric n x n; T: positive
        % lemmata: definition
        \[ \dot x(t) = A x(t), \qquad V(t) = x(t)^T P x(t) \]
        % lemmata: claim
        \begin{align}
          \dot V(t) &= \dot x(t)^T P x(t) + x^T(t) P \dot x(t) \\
                    &= x^T (A^T P + PA) x \\
                    &= 2 x^T A P x
        \end{align}
    """)
    assert verdicts(audit) == ["proved", "proved", "refuted"]


def test_an_argument_reaches_the_definitions_that_a_function_uses(read):
    audit = read(r"""
        % lemmata: t: real
        % lemmata: definition
        \[ g = e^{3t}, \quad h(t) = 2g \]
        % lemmata: claim
        \[ h(0) = 2, \quad \dot h(0) = 6, \quad h(1) = 2g \]
    """)
    assert verdicts(audit) == ["proved", "proved", "refuted"]


def test_an_arrow_in_one_row_leaves_the_other_rows_alone(read):
    audit = read(r"""
        % lemmata: y: real; N: integer
        % lemmata: claim
        \begin{gather}
          N^2 > 0, \quad N = 1, 2, \dots \\
          y > 1 \implies y^2 > 1 \implies y > 0 \\
          \sqrt[3]{-8} = -2
        \end{gather}
    """)
    assert verdicts(audit) == ["proved", "proved", "refuted", "proved"]


def test_a_recurrence_defines_the_next_state(read):
    audit = read(r"""
        % lemmata: x(k): vector n; A, P: n x n
        % lemmata: definition
        \[ x(k+1) = A x(k), \qquad V(x) = x^T P x \]
        % lemmata: claim
        \[ V(x(k+1)) - V(x(k)) = x^T(k) (A^T P A - P) x(k) = x^T(k+1) P x(k+1) \]
    """)
    assert verdicts(audit) == ["proved", "refuted"]
