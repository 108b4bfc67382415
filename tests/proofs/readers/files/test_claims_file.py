import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs.readers.files.claims_file import parse_claims
from proofs.readers.files.toml_text import Number, parse_toml
from symbolic import InputError

FULL = """\
title = "Scalar plant"   # a "quoted" comment with \\frac and [brackets
assume = "a < 2"

[symbols]
a = "positive"
t = "[0, T]"

[let]
A = [[1, 0.50],
     ["a", -1e-3]]
"hill(z)" = '''
100/(1 + z^2)'''

[[claim]]
id = 3.10
says = '$\\frac{a}{a} = 1$'
expect = "refuted"
finding = "misprint"
covers = [3, "4a"]
[claim.let]
b = 2

[[claim]]
id = "next"
symbols = { c = "integer" }
corrects = 3.10
says = "c = c"
assume = ["c > 0", "c < 9"]

[[omitted]]
item = "(5)"
kind = "definition"

[closed_forms]
"The inverse" = "inv(A)"
"""
CLAIM = '[[claim]]\nid = "1"\nsays = "x = x"\n'


def read(text):
    return parse_claims(text, "paper.claims.toml")


def test_every_key_reaches_the_audit():
    audit = read(FULL)
    first, second = audit.claims
    assert (audit.name, audit.title, audit.assume) == ("paper", "Scalar plant", ("a < 2",))
    assert audit.symbols == {"a": "positive", "t": "[0, T]"}
    assert audit.let == {"A": "[[1, 0.50], [a, -1e-3]]", "hill(z)": "100/(1 + z^2)"}
    assert (first.id, first.says, first.expect) == ("3.10", r"$\frac{a}{a} = 1$", "refuted")
    assert (first.finding, first.covers, first.let) == ("misprint", ("3", "4a"), {"b": "2"})
    assert (second.corrects, second.symbols) == ("3.10", {"c": "integer"})
    assert (second.assume, second.expect) == (("c > 0", "c < 9"), "holds")
    assert [(item.item, item.kind) for item in audit.omitted] == [("(5)", "definition")]
    assert audit.closed_forms == {"The inverse": "inv(A)"}


def test_names_and_statements_know_their_lines():
    audit = read(FULL)
    places = [*audit.locations.values(), *(claim.location for claim in audit.claims)]
    assert places == [f"paper.claims.toml:{line}" for line in (5, 6, 9, 11, 16, 27)]


@pytest.mark.parametrize(
    ("line", "name", "meant"),
    [
        ("k = 13.62490", "k", "13.62490"),
        ("k = 0.1234567890123456789012345", "k", "0.1234567890123456789012345"),
        ("k = +1_000.0", "k", "1000.0"),
        ("k = 1e400", "k", "1e400"),
        ("k = [1,2,3]", "k", "[1, 2, 3]"),
        ("k = [[1,2], [3,4]]", "k", "[[1, 2], [3, 4]]"),
        ("k = [0.5,1.5, 2]", "k", "[0.5, 1.5, 2]"),
        ("k = −1.50", "k", "-1.50"),
        ("k\u00a0=\u00a0“a + b”", "k", "a + b"),
        ('k = „a + b"  # pasted', "k", "a + b"),
        ("k = ‘A’ * B’", "k", "A’ * B"),
        ("k = [“a”, ‘b’]", "k", "[a, b]"),
        ('k = "the “best” one"', "k", "the “best” one"),
        ('α = "2"', "α", "2"),
        ('f(x, y) = "x*y"', "f(x, y)", "x*y"),
        (r'k = "$\\frac{1}{2}$"', "k", r"$\frac{1}{2}$"),
        (r'k = "\u03b1"', "k", "α"),
    ],
)
def test_values_are_read_as_meant(line, name, meant):
    assert read(f"[let]\n{line}\n{CLAIM}").let == {name: meant}


def test_prose_may_hold_line_breaks():
    assert read(CLAIM + r'note = "One.\nand\ttwo."').claims[0].note == "One.\nand\ttwo."


@pytest.mark.parametrize(
    "command", ["frac", "beta", "theta", "nu", "rho", "alpha", "underline", ","]
)
@pytest.mark.parametrize("form", ['note = "see \\{}"', 'assume = ["$\\{}$"]', 'let.k = """\\{}"""'])
def test_latex_in_double_quotes_is_named(command, form):
    with pytest.raises(InputError, match=rf"toml:4: the backslash of \\{command} .*single quotes"):
        read(CLAIM + form.format(command))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[let]\nk = 0,5", ":2: 0,5 looks like a number with a decimal comma: write 0.5"),
        ("[let]\nk = 1.234,5", "write 1234.5"),
        ("[let]\nk = [0,5, 1,5]", ":2: 0,5 looks like a number with a decimal comma"),
        ("[let]\nk = [0,5; 1,5]", ":2: 0,5 looks like a number with a decimal comma"),
        ("[let]\nk = 1,000", "write 1.000, or 1000 if the comma marks thousands"),
        ('[let]\nassumptions = "x > 0"', ":2: assumptions would assume nothing"),
        ('[let]\nv = "$\\\\begin{bmatrix} a \\\\ b \\\\end{bmatrix}$"', ":2: inside double quotes"),
        ("[let]\nk = [1,05]", ":2: 1,05 looks like a number with a decimal comma"),
        ("[let]\nk = 1/2", ':2: put the value in quotes, as in k = "1/2"'),
        ("[let]\nA = [1 2; 3 4]", 'as in A = "[1 2; 3 4]"'),
        ("[let]\nA = [[a, 0], [0, 1]]", "in quotes"),
        ("[let]\nk = 'A' * B'", ":2: a prime ends text in single quotes"),
        ('[let]\nk = "1\n', ":2: the quotes are not closed"),
        ("[let]\nk = [1, 2\n\n", ":2: this is not valid TOML"),
        ("[let]\nk = 1\nk = 2", ":3: k is given twice"),
        ("```toml\n" + CLAIM + "```", ":1: this is a Markdown fence"),
        ('[let]\nk = """1\nj = 2', ":2: the quotes are not closed"),
        ('\\"""\n' * 20_000, ":1: this is not valid TOML"),
        ("[let]\nk = nan", ":2: k must be text in quotes, a number or an array, not nan"),
        ("[let]\nk = 2020-01-02", "not a date"),
        ("[let]\nk = " + "9" * 5000, "too many digits"),
        ("[let]\nk = " + "[" * 10_000, ":2: brackets are nested more than 20 deep"),
        ("a." * 10_000 + "a = 1", ":1: keys are nested more than 20 deep"),
        ('[let]\nassume = ["x > 0"]', ":2: assume stands under [let], but belongs above"),
        ("[[claims]]\nid = 1", ":1: unknown key 'claims'; did you mean 'claim'?"),
        (CLAIM + 'asume = "x > 0"', ":4: claim 1: unknown key 'asume'; did you mean 'assume'?"),
        (CLAIM + 'expect = "true"', ":4: claim 1: expect must be one of holds, proved, refuted"),
        (CLAIM + 'title = "T"', ":4: claim 1: title belongs at the top"),
        (CLAIM + 'corrects = "2"', "claim 1 corrects 2, but no claim has that id"),
        (CLAIM + CLAIM, ":6: the id 1 is used twice"),
        (CLAIM + '[[claim]]\nid = "2"', ":4: claim 2: this [[claim]] has no says"),
        ('[[claim]]\nsays = "x = x"', ":1: this [[claim]] has no id"),
        ('[[claim]]\nid = 1\nsays = " "', ":3: claim 1: says is empty"),
        ("[claim]\nid = 1\n[claim]\nid = 2", ":3: this table is given twice: start each claim"),
        ('says = "x = x"', ":1: says belongs to a claim"),
        ('symbols = ["x"]', ":1: symbols must be a table"),
        ('claim = "x = x"', ":1: start each claim with a [[claim]] line"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=f"^paper.claims.toml.*{re.escape(message)}"):
        read(text)


FRAGMENTS = st.sampled_from(
    [*"\"'“”‘’[]{}\\,.=#\n −α1", '"""', "'''", "[[claim]]", "[let]", "id", "says", "0x", "inf"]
)


@st.composite
def damaged_files(draw):
    text = FULL
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        insert = "".join(draw(st.lists(FRAGMENTS, max_size=3)))
        text = text[:start] + insert + text[start + draw(st.integers(0, 12)) :]
    return text


FUZZ = damaged_files() | st.lists(FRAGMENTS).map("".join) | st.text()


@settings(max_examples=settings().max_examples * 30)
@given(FUZZ)
def test_any_text_gives_an_audit_or_an_input_error(text):
    try:
        assert all(isinstance(claim.says, str) for claim in read(text).claims)
    except InputError as error:
        assert str(error).startswith("paper.claims.toml")


@settings(max_examples=settings().max_examples * 30)
@given(FUZZ)
def test_mending_never_changes_the_meaning_of_valid_toml(text):
    try:
        document = parse_toml(text, "file")
        plain = tomllib.loads(text, parse_float=Number)
    except ValueError:
        return
    assert document.data == plain


def test_an_item_of_an_array_stays_one_entry():
    text = '[let]\nv = [["a -b"], ["c"]]\n[[claim]]\nid = 1\nsays = "v = v"'
    assert parse_claims(text, "f").let == {"v": "[[(a -b)], [c]]"}


def test_latex_with_every_backslash_doubled_is_read():
    latex = r"$\begin{bmatrix} a \\ b \end{bmatrix} = v$"
    doubled = latex.replace("\\", "\\\\")
    assert parse_claims(f'[[claim]]\nid = 1\nsays = "{doubled}"', "f").claims[0].says == latex
