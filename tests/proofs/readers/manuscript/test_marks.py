"""What the `% lemmata:` comments do, and how a display is cut into claims."""

import pytest

from symbolic.errors import InputError


def said(audit):
    return [(claim.id, claim.location, claim.says) for claim in audit.claims]


def left_out(audit):
    return [(item.item, item.kind) for item in audit.omitted]


def test_each_step_of_a_chain_is_a_claim_at_its_own_line(read):
    audit = read(r"""
        % lemmata: x: real
        % lemmata: claim
        \begin{align}
          (x+1)^2 &= (x+1)(x+1) \nonumber \\
                  &= x^2 + x \nonumber \\
                  &\quad + x + 1 && \text{by expanding} \label{eq:square} \\
          x^2 &\ge 0. \label{eq:sign}
        \end{align}
    """)
    assert said(audit) == [
        ("eq:square/1", "paper.tex:4", "$(x+1)^2 = (x+1)(x+1)$"),
        ("eq:square/2", "paper.tex:5", "$(x+1)(x+1) = x^2 + x + x + 1$"),
        ("eq:sign", "paper.tex:7", r"$x^2 \ge 0$"),
    ]
    assert "by expanding" in audit.claims[1].note


def test_every_equation_without_a_claim_is_counted(read):
    audit = read(r"""
        \[ a = b \]
        $$ \nabla \cdot \{ $$
        \begin{gather} a = 1 \label{one} \\ b = 2 \label{two} \end{gather}
        % lemmata: skip it is the model; see the text
        \begin{equation*} \dot x = f(x) \end{equation*}
        Text with $a$$b$ and \verb|\[| and 5\% of \$3.
        % \[ c = d \]
        \iffalse \[ c = d \] \fi
        \begin{verbatim} \[ c = d \] \end{verbatim}
        \[ 1 = 1 \] % lemmata: claim
        \end{document}
        \[ c = d \]
    """)
    assert left_out(audit) == [
        ("paper.tex:1", "unmarked"),
        ("paper.tex:2", "unmarked"),
        ("one", "unmarked"),
        ("two", "unmarked"),
        ("paper.tex:5", "skipped"),
    ]
    assert audit.omitted[-1].reason == "it is the model; see the text"


def test_rows_take_marks_of_their_own(read):
    audit = read(r"""
        % lemmata: x: real
        \begin{align}
          y &= 2x \\ % lemmata: definition
          % lemmata: claim
          y^2 &= 4x^2 \\
              &= x + \dots \\ % lemmata: skip
          z &= 3
        \end{align}
        \[ y = x + x \] % lemmata: claim
    """)
    assert audit.let == {"y": "$2x$"}
    assert [claim.says for claim in audit.claims] == ["$y^2 = 4x^2$", "$y = x + x$"]
    assert [item.kind for item in audit.omitted] == ["definition", "skipped", "unmarked"]


@pytest.mark.parametrize(
    ("comment", "symbols"),
    [
        ("% lemmata: x: positive", {"x": "positive"}),
        ("%%Lemmata : let x be a positive integer", {"x": "positive integer"}),
        ("% lemata: symbols x, y: real; n: integer", {"x": "real", "y": "real", "n": "integer"}),
        ("% lemmata: x: real, t, s: [0, 1]", {"x": "real", "t": "[0, 1]", "s": "[0, 1]"}),
        ("% lemmata: assume x is positive", {"x": "positive"}),
        ("% lemmata: x positive", {"x": "positive"}),
        (r"% lemmata: \alpha, $\hat{u}_{1}$: real", {"alpha": "real", "u_hat_1": "real"}),
        (r"% lemmata: $A \in \mathbb{R}^{n \times m}$", {"A": "n x m"}),
        (r"% lemmata: x in (0, \infty)", {"x": r"(0, $\infty$)"}),
    ],
)
def test_declarations_may_be_spelt_in_many_ways(read, comment, symbols):
    assert read(comment).symbols == symbols


def test_assumptions_hold_onward_unless_they_belong_to_one_claim(read):
    audit = read(r"""
        % lemmata: x, y: real; k: integer
        % lemmata: assume x > 0
        % lemmata: claim assuming y \ge 1
        \[ xy > 0 \]
        % lemmata: claim
        \[ x + y > 0, \quad y \in [0, 1] \]
        % lemmata: forget
        % lemmata: claim
        \[ k^2 \ge k, \qquad k = 1, 2, \dots \]
    """)
    assert [claim.assume for claim in audit.claims] == [
        ("x > 0", r"$y \ge 1$"),
        ("x > 0", r"$y \in [0, 1]$"),
        (r"$k = 1, 2, \dots$",),
    ]


def test_a_later_meaning_of_a_name_holds_from_there_on(read):
    audit = read(r"""
        % lemmata: a: real
        % lemmata: claim
        \[ a^2 \ge 0 \]
        % lemmata: let a = 3
        % lemmata: claim
        \[ a^2 = 9 \]
    """)
    assert audit.symbols == {"a": "real"}
    assert [claim.let for claim in audit.claims] == [{}, {"a": "3"}]


def test_claim_all_lists_what_it_cannot_read(read):
    audit = read(r"""
        % lemmata: x: real; claim all
        \[ x + x = 2x \]
        \[ x + 1 = \pm 1 \]
        \[ x = (1 \]
    """)
    assert len(audit.claims) == 1
    assert [item.kind for item in audit.omitted] == ["not checkable"] * 2
    assert "double sign" in audit.omitted[0].reason


def test_formulas_in_the_text_rounded_numbers_and_resumed_chains(read):
    audit = read(r"""
        % lemmata: claim inline
        With $x$ as above, $1 + 1 = 2$, and
        also $2 < 3$. % lemmata: claim inline
        % lemmata: claim rounded
        \[ \sqrt{8} = 2\sqrt{2} = 2.828 \]
        % lemmata: claim
        \[ < 3 \]
    """)
    assert [claim.says for claim in audit.claims] == [
        "$1 + 1 = 2$",
        "$2 < 3$",
        r"$\sqrt{8} = 2\sqrt{2}$",
        r"$2\sqrt{2} \approx 2.828$",
        "$2.828 < 3$",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n% lemmata: clam", r"(?s)paper.tex:1: .*Did you mean claim.*The forms are.*skip"),
        ("% lemmata: claim twice", "cannot follow claim"),
        ("% lemmata: x: postive", "paper.tex:1: .*did you mean positive"),
        ("% lemmata: claim\nText.\n\n\\[ 1 = 1 \\]", "paper.tex:1: no equation follows"),
        ("% lemmata: claim\n\\[ 1 =\n\n q \\]", "paper.tex:4: q is not declared"),
        ("% lemmata: claim\n\\[ 1 + 1 \\]", "needs a relation"),
        ("% lemmata: claim\n\\begin{equation} 1 = 1", "paper.tex:2: .*never closed"),
        ("% lemmata: definition\n\\[ 2y = 1 \\]", "a name is wanted"),
        ("% lemmata: x(t): real\n% lemmata: claim\n\\[ x(t-1) = 0 \\]", r"known only as x\(t\)"),
        ("% lemmata: x(t): real\n% lemmata: claim\n\\[ \\int_0^1 x(t) dt = 0 \\]", "x varies"),
        (
            "% lemmata: claim\n\\[ a > 0 \\]\n\\[ b \\]\n% lemmata: definition\n\\[ a = 1 \\]",
            "paper.tex:2: .*defined only later, at paper.tex:5",
        ),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
