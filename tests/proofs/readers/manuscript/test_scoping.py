"""Conditions, assumptions, definitions and macros hold where the author means them to."""

import pytest

from proofs.checking import decide
from symbolic.errors import InputError

REAL = "% lemmata: a, b, x, y, t: real\n"


def verdicts(audit):
    return [decide(audit, claim).verdict for claim in audit.claims]


def claimed(read, display):
    return read(f"{REAL}% lemmata: claim\n\\begin{{align}} {display} \\end{{align}}")


@pytest.mark.parametrize(
    ("display", "expected"),
    [
        (r"\frac{1}{1 - x} > 0, \quad |x| < 1", ["proved"]),
        (r"2y > 0 \quad \text{for } x > 0 \text{ and } xy > 1", ["proved"]),
        (r"2y > 0 \quad \text{for } x > 0, \ xy > 1", ["proved"]),
        (
            r"x^3 > 0 \text{ for } x > 0 \text{ and } x^3 > 0 \text{ for } x < 0",
            ["proved", "refuted"],
        ),
        (r"x^2 \ge 0 \quad \text{and} \quad x \ge 0", ["proved", "refuted"]),
        (r"\MoveEqLeft |x| = x \quad (x \ge 0).", ["proved"]),
        (r"x^3 > 0, \quad x > 0 \text{ and } y > 0", ["proved"]),
        (
            r"\left.\begin{aligned} |x| &= x \\ x^3 &> 0 \end{aligned}\right. \quad x > 0",
            ["proved", "proved"],
        ),
        (
            r"\left.\begin{aligned} |x| &= x \\ x^3 &> 0 \end{aligned}\right\} \quad x > 0",
            ["proved", "proved"],
        ),
    ],
)
def test_a_condition_is_on_the_claims_that_it_stands_beside(read, display, expected):
    assert verdicts(claimed(read, display)) == expected


@pytest.mark.parametrize(
    ("display", "message"),
    [
        (r"(a + b)^2 > 0, \quad ab > 0", "condition or a further claim"),
        (r"x > 0, \quad |x| = x", "put it after the claim"),
        (r"|x| &= x, \\ x &> 0", "this row may be a condition"),
        (r"|x| &= x \\ x^3 &> 0 \\ &\text{for } x > 0", "the last formula or on all"),
        (r"|x| &= x, \quad x > 0 \\ &= \sqrt{x^2}", "interrupts this chain"),
        (r"|x| &= x \quad (\text{assuming } x > 0)", "paper.tex:3"),
        (r"x + 1 &= x \quad \text{(by parts)} + 1", "paper.tex:3"),
        (r"|x| &= x \quad \text{by (3)}, \quad \forall x > 0", "paper.tex:3"),
        (r"2x &= x + x \\ &= 3x \\ \Rightarrow x &= 0", "assumed or claimed"),
    ],
)
def test_a_condition_of_unclear_reach_is_refused(read, display, message):
    with pytest.raises(InputError, match=message):
        claimed(read, display)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{align} x^2 + x &= x \\ &\quad (x + 1) \end{align}",
        r"\begin{align} 2x &= x, \\ &\quad + x \end{align}",
        r"\begin{align} |x| &= x, \\ x &\ge 0 \end{align}",
        r"$$ 2x = x $$ $$ + x $$",
    ],
)
def test_half_of_a_formula_is_not_claimed(read, text):
    audit = read(f"{REAL}% lemmata: claim all\n{text}")
    assert not audit.claims
    assert {item.kind for item in audit.omitted} == {"not checkable"}


def test_an_assumption_in_a_row_is_for_that_row(read):
    audit = read(r"""
        % lemmata: x: real
        \begin{align}
          |x| &= x \\ % lemmata: claim assuming x > 0
          x^3 &> 0 % lemmata: claim
        \end{align}
    """)
    assert verdicts(audit) == ["proved", "refuted"]


def test_a_resumed_chain_keeps_its_conditions(read):
    audit = read(r"""
        % lemmata: x: real; claim all
        \[ \sqrt{x^2} = |x|, \quad x > 0 \]
        \[ = x \]
        \[ |x| = x \]
    """)
    assert verdicts(audit) == ["proved", "proved", "refuted"]


def test_assuming_a_sign_adds_to_a_declaration_until_it_is_forgotten(read):
    audit = read(r"""
        % lemmata: n: integer; claim all
        % lemmata: assume n is positive
        \[ 2n \ge 2 \]
        % lemmata: forget
        \[ 2n > 0 \]
    """)
    assert verdicts(audit) == ["proved", "refuted"]


def test_a_declaration_beside_an_equation_holds_for_it(read):
    audit = read(REAL + r"\[ |x| = x \] % lemmata: claim; x: positive")
    assert verdicts(audit) == ["proved"]


@pytest.mark.parametrize("name", ["x", "x_1", r"\theta", r"\hat x", "e"])
@pytest.mark.parametrize(("rate", "verdict"), [("a", "proved"), ("2a", "refuted")])
def test_a_solution_is_differentiated_and_not_read_off_the_model(read, name, rate, verdict):
    audit = read(rf"""
        % lemmata: {name}(t): real; a: positive
        % lemmata: definition
        \[ \dot {name}(t) = -a {name}(t) \]
        % lemmata: definition
        \[ {name}(t) = \exp(-{rate} t) \]
        % lemmata: claim
        \[ \dot {name}(t) = -a {name}(t), \quad \dot {name}(0) = -a,
           \quad \ddot {name} = a^2 {name} \]
    """)
    assert verdicts(audit) == [verdict] * 3


def test_a_closed_form_of_a_sequence_gives_its_next_value(read):
    audit = read(r"""
        % lemmata: x(k): real; k: nonnegative integer; claim all
        \[ x(k+1) = 2x(k) \] % lemmata: definition
        \[ x(k) = 3^k \] % lemmata: definition
        \[ x_{k+1} = 2x_k, \quad x(k+1) = 3x(k) \]
    """)
    assert verdicts(audit) == ["refuted", "proved"]


def test_declaring_a_signal_again_brings_its_model_back(read):
    audit = read(r"""
        % lemmata: x(t): real; claim all
        \[ \dot x = -x \] % lemmata: definition
        \[ x(t) = e^{-2t} \] % lemmata: definition
        \[ x(t) = e^{-3t} \] % lemmata: definition
        \[ \dot x = -3x \]
        % lemmata: x(t): real
        \[ \frac{d}{dt} x^2 = -2x^2 \]
    """)
    assert verdicts(audit) == ["proved", "proved"]


def test_a_signal_that_gets_a_definition_takes_its_rate_from_it(read):
    audit = read(r"""
        % lemmata: r(t), y(t), z(t): real
        % lemmata: definition
        \[ z(t) = r(t) - y(t) \]
        % lemmata: claim
        \[ \dot z(t) = \dot r(t) - \dot y(t) = \dot z + 1 \]
    """)
    assert verdicts(audit) == ["proved", "refuted"]


def test_a_number_for_the_state_keeps_the_model(read):
    audit = read(r"""
        % lemmata: x(t): real
        % lemmata: definition
        \[ \dot x = -3x \]
        % lemmata: let x = 2
        % lemmata: claim
        \[ \dot x = -6 \]
    """)
    assert verdicts(audit) == ["proved"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\[ \dot x = -x, \quad x(t_0) = a \] % lemmata: definition", "at one time"),
        (r"\[ a = b = 1 \] % lemmata: definition", "one name at a time"),
        (
            r"\[ \begin{cases} z = x, & x > 0 \\ z = -x, & x \le 0 \end{cases} \] % lemmata: def",
            "defines z twice",
        ),
        (r"\[ x > 0 \] % lemmata: assume x > 0", "nothing to check"),
        (r"\[ z = x \] % lemmata: definition; assume x > 0", "nothing to check"),
        ("% lemmata: assume x is integer", "whole range"),
    ],
)
def test_a_comment_that_would_mean_something_else_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(REAL + text)


@pytest.mark.parametrize(
    ("preamble", "formula", "expanded"),
    [
        (r"\def\d{x+1}", r"\frac1\d + \frac{a}\d", r"\frac1{x+1} + \frac{a}{x+1}"),
        (r"\def\k{a} \begin{proof} \renewcommand{\k}{b} \end{proof}", r"\k", "a"),
        (r"\def\k{a} \begin{document} \def\k{b} \bp \end{proof}", r"\k", "b"),
        (r"\def\k{a} \[ \def\k{b} \]", r"\k", "a"),
        (r"\def\k{a} \begin{proof} \gdef\k{b} \end{proof}", r"\k", "b"),
    ],
)
def test_a_macro_means_what_it_means_to_tex(read, preamble, formula, expanded):
    (claim,) = read(f"{REAL}{preamble}\n% lemmata: claim\n\\[ {formula} = 0 \\]").claims
    assert claim.says == f"${expanded} = 0$"


def test_a_macro_that_depends_on_a_conditional_is_refused(read):
    with pytest.raises(InputError, match="not simple"):
        read(REAL + r"\ifdraft \def\k{a} \else \def\k{b} \fi \[ \k = a \] % lemmata: claim")


def test_text_that_a_macro_hides_is_not_read(read):
    audit = read(r"""
        \newcommand{\cut}[1]{}
        % lemmata: let a = 1; claim all
        \cut{
          % lemmata: definition
          \[ a = 2 \]
        }
        \[ a = 1 \]
    """)
    assert (verdicts(audit), list(audit.omitted)) == (["proved"], [])


@pytest.mark.parametrize(
    "command",
    [
        r"\inputfrom{parts/}{one}",
        r"\subfileinclude{parts/one}",
        r"\input{parts/one}",
        r"\InputIfFileExists{parts/none}{}{} \InputIfFileExists{parts/one}{}{}",
    ],
)
def test_displays_are_counted_wherever_they_stand(read, command):
    audit = read(command, {"parts/one.tex": r"\[ a \] \begin{mini}{x}{f}{}{} \end{mini}"})
    assert len(audit.omitted) == 2
