"""What is printed apart is read apart: names, rows and statements."""

import pytest

import proofs
from proofs.checking import decide, validate
from symbolic.errors import InputError

ALIKE = [
    (r"\hat x", r"x_{hat}"),
    (r"x^*", r"x_{star}"),
    (r"x^+", r"x_+"),
    (r"x'", r"x_{prime}"),
    (r"x_{12}", r"x_{1,2}"),
    (r"x^{\mathrm{ref}}", r"x_{\mathrm{ref}}"),
    (r"x_{t_k+1}", r"x_{t_{k+1}}"),
    (r"\dot q_d", r"\ddot q"),
    (r"\hat x_u", r"x_{\hat u}"),
    (r"\mathbf x", r"x"),
    (r"\mathsf{A}", r"A"),
    (r"\varphi", r"\phi"),
]
BOTH_WAYS = [*ALIKE, *(pair[::-1] for pair in ALIKE)]


def verdicts(audit):
    validate(audit)
    return [decide(audit, claim, suggest=False).verdict for claim in audit.claims]


def marked(mark, formula):
    return f"% lemmata: {mark}\n\\[ {formula} \\]\n"


@pytest.mark.parametrize(("one", "other"), BOTH_WAYS)
def test_two_printed_names_keep_their_own_definitions(read, one, other):
    text = marked("definition", f"{one} = 1") + marked("definition", f"{other} = 2")
    assert verdicts(read(text + marked("claim", f"{other} - {one} = 1"))) == ["proved"]


@pytest.mark.parametrize(("one", "other"), BOTH_WAYS)
def test_a_definition_is_not_lent_to_a_name_that_is_spelt_like_it(read, one, other):
    with pytest.raises(InputError):
        read(marked("definition", f"{one} = 1") + marked("claim", f"{other} = 1"))


@pytest.mark.parametrize(("one", "other"), [pair for pair in ALIKE if "ddot" not in pair[1]][:6])
def test_one_claim_does_not_print_a_name_in_two_ways(one, other):
    names = ("x_hat", "x_star", "x_plus", "x_prime", "x_12", "x_ref")
    with pytest.raises(InputError, match="would both be read as"):
        proofs.check(f"${one} > 0$", dict.fromkeys(names, "real"), assume=[f"${other} > 0$"])


def test_an_increment_is_not_a_subscript(read):
    text = marked("definition", r"\Delta x_1 = 1") + marked("definition", r"\Delta t = 2")
    assert verdicts(read(text + marked("claim", r"\Delta t = 2 \Delta x_1"))) == ["proved"]
    with pytest.raises(InputError, match="would both be read as"):
        read(text + marked("claim", r"\Delta_t = 2"))


def test_the_rate_of_a_reference_is_not_an_acceleration(read):
    text = "% lemmata: q(t), q_d(t): real\n" + marked("definition", r"\ddot q = -q")
    text += marked("claim", r"\dot q_d = -q") + marked("claim", r"\ddot q + q = 0")
    assert verdicts(read(text)) == ["refuted", "proved"]


VALUES = "% lemmata: let a = 2; let b = 3; let x_star = 2; let x_plus = 2; let x_minus = 2\n"


@pytest.mark.parametrize(
    "rows",
    [
        r"a &= x^* \\ b &= 3",
        r"a &= x^{*} \\ b &= 3",
        r"a &= x^\ast \\ b &= 3",
        r"a &= x^+ \\ b &= 3",
        r"a &= x_- \\ b &= 3",
        r"a &= x^* & b &= 3",
        r"a = x^* \quad b = 3",
        r"a &= 2 \intertext{and} b &= 3",
        r"a &= 2 \\ \shortintertext{and} b &= 3",
        r"a &= 2 \\ \noalign{\noindent and so} b &= 3",
        r"a &= 2 \displaybreak[2] \\ b &= 3",
        r"a &= 2 \\[2\jot] b &= 3",
        r"a &= 2 \\[\medskipamount] b &= 3",
        r"a &= 2 \crcr b &= 3",
        "a = 2\xa0\xa0\xa0b = 3",
        "a = 2\u3000b = 3",
        r"a = 2 \ \ \ \ b = 3",
        r"a = 2 ~~~ b = 3",
        r"a = 2 \text{\quad} b = 3",
        r"a = 2 \quad \textcolor{red}{b} = 3",
        r"a = {2 \quad} b = 3",
        r"a = 2 {\quad b} = 3",
        "a = 2\u2003b = 3",
        r"\begin{aligned} a &= 2 \end{aligned} \begin{aligned} b &= 3 \end{aligned}",
        r"\begin{aligned} a &= 2 \end{aligned} \quad \begin{aligned} b &= 3 \end{aligned}",
        r"a = 2 \quad \begin{aligned} b &= 3 \end{aligned}",
        r"\begin{aligned} a &= 2 \end{aligned} \quad b = 3",
    ],
)
def test_two_equations_are_two_claims(read, rows):
    audit = read(f"{VALUES}% lemmata: claim\n\\begin{{align}} {rows} \\end{{align}}")
    assert verdicts(audit) == ["proved", "proved"]


@pytest.mark.parametrize(
    "space", [r"\;", r"\ ", "~", r"\ \ ", r"\enspace", r"\text{ }", r"\phantom{xx}", r"\;\;-"]
)
def test_a_space_between_two_relations_is_not_a_product(read, space):
    formula = f"a = 2 {space} b = 3"
    with pytest.raises(InputError, match="a product or end a formula"):
        proofs.check(f"${formula}$", let={"a": "2", "b": "3"})
    with pytest.raises(InputError, match="a product or end a formula"):
        read(VALUES + marked("claim", formula))


@pytest.mark.parametrize(
    "formula",
    [
        r"a \; b = 2 \, b = b \; a",
        r"1 = \int_0^1 \; 2 \; t \; dt = 1",
        r"6 = \sum_{k=1}^{3} \; k = 6",
        r"0 = \sin\; \pi = 0",
    ],
)
def test_a_space_that_cannot_end_a_formula_is_only_a_space(formula):
    assert proofs.check(f"${formula}$", let={"a": "2", "b": "3"}).verdict == "proved"


SCALARS = ["lambda_min", "sigma_max", "sigma_bar", "lambda_i", "rho", "kappa", "sat", "tr", "u"]
SCALARS += ["E_bb", "L_cal"]
SYMBOLS = dict.fromkeys(SCALARS, "real") | {"A": "2 x 2", "B": "2 x 2", "x": "vector 2"}


@pytest.mark.parametrize(
    "value",
    [
        r"\lambda_{\min}(A^\top A)",
        r"2\lambda_{\min}^{1/2}\left(A + B\right)",
        r"\lambda_{\min}\{A B\}",
        r"\lambda_{\min}\;(A B)",
        r"\lambda_{\min}{(A B)}",
        r"\lambda_{\min} A^\top A",
        r"\lambda_{\min} \begin{pmatrix} 1 & 0 \\ 0 & 2 \end{pmatrix}",
        r"\rho\ (A B)",
        r"\operatorname{sat} u",
        r"\mathbb{E}[u + 1]",
        r"\mathcal{L}\{2 u\}",
        r"\sigma_{\max}(A x)",
        r"\bar\sigma(A B)",
        r"\lambda_i(A + B)",
        r"\rho(A B)",
        r"\rho\,(A - B)",
        r"\kappa(A^{-1})",
        r"\operatorname{sat}(u + 1)",
        r"\mathrm{tr}(A + B)",
    ],
)
def test_a_function_that_is_declared_as_a_number_is_not_a_factor(value):
    with pytest.raises(InputError, match="may be a function"):
        proofs.check(f"${value} = {value}$", SYMBOLS)


@pytest.mark.parametrize(
    "formula",
    [
        r"\rho (A + B) = \rho A + \rho B",
        r"\lambda_{\min} I x = \lambda_{\min} x",
        r"\mathcal{L}(u + 1) = \mathcal{L} u + \mathcal{L}",
        r"\rho (x + A x) = \rho \cdot (A x + x)",
        r"\lambda_{\min}(u + 1) = \lambda_{\min} u + \lambda_{\min}",
    ],
)
def test_such_a_name_is_a_factor_where_that_shows(formula):
    assert proofs.check(f"${formula}$", SYMBOLS).verdict == "proved"


def test_under_claim_all_a_shape_error_costs_one_claim(read):
    text = "% lemmata: x: real; A: 2 x 3; claim all\n\\[ A A = A \\] \\[ x + x = 2x \\]"
    assert verdicts(read(text)) == ["undecided", "proved"]
