"""What stands in for the installed packages whose commands are common in formulas.

A command that only substitutes text is a definition in TeX. One that looks ahead is a function
from the call and the stream, whose arguments it takes, to what is printed.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript.pieces import Piece, Stream, pieces_of, text_of

Command = Callable[[Piece, Stream], list[Piece]]

_FENCES = {"(": ")", "[": "]", "|": "|"}
_MAX_SIDE = 20


def written(text: str, place: Piece) -> list[Piece]:
    return [piece._replace(line=place.line) for piece in pieces_of(text, place.file)]


def _groups(stream: Stream, most: int) -> list[str]:
    """The arguments in braces that come next."""
    found: list[str] = []
    while len(found) < most and (opener := stream.accept("{")):
        found.append(text_of(stream.until("}", opener)))
    return found


def _fenced(environment: str, call: Piece, stream: Stream) -> list[Piece]:
    """`\\qty(a)` is `(a)`, and `\\mqty[a & b]` is a matrix in square brackets."""
    if opener := stream.accept("{"):
        inside = stream.until("}", opener)
        before, after = ("", "") if environment else (r"\{", r"\}")
    elif not environment:
        return []
    else:
        (opener,) = stream.argument(call)
        if (closer := _FENCES.get(opener.text)) is None:
            raise call.error(f"{call.text} must be followed by a bracket")
        inside = stream.until(closer, opener, paired=True)
        before, after = rf"\left{opener.text}", rf"\right{closer}"
    if environment:
        before, after = rf"{before}\begin{{{environment}}}", rf"\end{{{environment}}}{after}"
    return [*written(before, call), *inside, *written(after, call)]


def _derivative(d: str, call: Piece, stream: Stream) -> list[Piece]:
    """`\\dv[2]{f}{x}`, `\\pdv{f}{x}{y}`, or the operator `\\dv{x}`."""
    stream.accept("*")
    order = text_of(stream.optional() or ())
    first = text_of(stream.argument(call))
    *top, last = [first, *_groups(stream, 2 if d == r"\partial" else 1)]
    variables = [*top[1:], *last.split(",")]
    power = f"^{{{order}}}" if order else ""
    total = f"^{{{len(variables)}}}" if variables[1:] else power
    bottom = " ".join(f"{d} {variable}{power}" for variable in variables)
    return written(rf"\frac{{{d}{total} {''.join(top[:1])}}}{{{bottom}}}", call)


def _differential(call: Piece, stream: Stream) -> list[Piece]:
    order = text_of(stream.optional() or ())
    power = f"^{{{order}}}" if order else ""
    return written(rf"\mathrm{{d}}{power} {''.join(_groups(stream, 1))}", call)


def _evaluated(call: Piece, stream: Stream) -> list[Piece]:
    stream.accept("*")
    opener = stream.accept("(") or stream.accept("[")
    inside = stream.until("|", opener) if opener else stream.argument(call)
    return [*written(r"\left.", call), *inside, *written(r"\right|", call)]


def _diagonal(call: Piece, stream: Stream) -> list[Piece]:
    stream.optional()
    listed = ",".join([text_of(stream.argument(call)), *_groups(stream, 7)])
    return _cells(_outside_braces(listed), call)


def _identity(call: Piece, stream: Stream) -> list[Piece]:
    side = text_of(stream.argument(call)).strip()
    if not re.fullmatch("[1-9][0-9]?", side):
        raise call.error(f"{call.text} needs a size of at most {_MAX_SIDE}")
    return _cells(["1"] * int(side), call)


def _cells(diagonal: Sequence[str], call: Piece) -> list[Piece]:
    if len(diagonal) > _MAX_SIDE:
        raise call.error(f"{call.text} needs a size of at most {_MAX_SIDE}")
    places = range(len(diagonal))
    rows = (" & ".join(diagonal[i] if i == j else "0" for j in places) for i in places)
    return written(r" \\ ".join(rows), call)


def _outside_braces(text: str) -> list[str]:
    """The text cut at the commas that no braces hide."""
    parts, depth = [""], 0
    for part in re.findall(r"\\.|.", text, re.DOTALL):
        depth += (part == "{") - (part == "}")
        if part == "," and not depth:
            parts.append("")
        else:
            parts[-1] += part
    return parts


def options_of(text: str) -> dict[str, str]:
    """A list such as `name={x}, sort=a`."""
    pairs = (part.partition("=") for part in _outside_braces(text))
    return {key.strip(): value.strip() for key, _, value in pairs}


def _inner_product(call: Piece, stream: Stream) -> list[Piece]:
    stream.accept("*")
    first = text_of(stream.argument(call))
    second = "".join(_groups(stream, 1)) or first
    return written(rf"\left\langle {first}, {second} \right\rangle", call)


def _with_power(call: Piece, stream: Stream) -> list[Piece]:
    """`\\sin[2](x)` is the square of the sine."""
    name = call._replace(kind="primitive")
    if (opener := stream.accept("[")) is None:
        return [name]
    inside = stream.until("]", opener)
    if bracket := stream.accept("("):
        return [name, *written(f"^{{{text_of(inside)}}}", call), bracket]
    return [name, opener, *inside, opener._replace(text="]")]


def _number(call: Piece, stream: Stream) -> list[Piece]:
    stream.optional()
    text = text_of(stream.argument(call)).replace(" ", "").replace(",", ".")
    text = re.sub(r"^([-+]?)(?=[eEdD][-+]?[0-9]+$)", r"\g<1>1", text)
    return written(re.sub(r"[eEdD]([-+]?[0-9]+)$", r" \\times 10^{\1}", text), call)


def _unit(call: Piece, stream: Stream) -> list[Piece]:
    stream.optional()
    # The names of units are no macros of the author's, whatever is defined under them.
    inside = [
        p._replace(kind="primitive") if p.kind == "command" else p for p in stream.argument(call)
    ]
    command, *braces = written(r"\unit{}", call)
    return [command._replace(kind="primitive"), braces[0], *inside, braces[1]]


def _quantity(call: Piece, stream: Stream) -> list[Piece]:
    return [*_number(call, stream), *_unit(call, stream)]


def _overlay(call: Piece, stream: Stream) -> list[Piece]:
    """The last slide of a frame is read. What is taken away again before it is not."""
    slides = ""
    if (piece := stream.take()) and (found := re.match(r"<([^<>]*)>", piece.text)):
        slides, rest = found[1].strip(), piece.text[found.end() :]
        piece = piece._replace(text=rest) if rest else None
    stream.push([piece] if piece else [])
    if call.text in (r"\only", r"\alt", r"\temporal") and not slides.endswith("-"):
        raise call.error(f"{call.text}<{slides}> prints another formula on another slide")
    opener = stream.accept("{")
    shown = stream.until("}", opener) if opener else []
    if call.text == r"\alt":
        stream.argument(call)
    return shown


def _first_choice(call: Piece, stream: Stream) -> list[Piece]:
    in_display, *_ = (stream.argument(call) for _ in range(4))
    return in_display


def _in_math_mode(call: Piece, stream: Stream) -> list[Piece]:
    """`\\ifmmode a \\else b \\fi` is a."""
    passed: list[Piece] = []
    while len(passed) < 500 and (piece := stream.take()) is not None:
        if piece.text == r"\fi":
            texts = [each.text for each in passed]
            return passed[: texts.index(r"\else")] if r"\else" in texts else passed
        passed.append(piece)
    stream.push(passed)
    raise call.error(r"this \ifmmode has no \fi")


def _unwrapped(call: Piece, stream: Stream) -> list[Piece]:
    """What is printed just as if the command and its braces were not there."""
    return stream.until("}", opener) if (opener := stream.accept("{")) else []


def _boxed(sizes: int, call: Piece, stream: Stream) -> list[Piece]:
    """A box that only scales or frames the formula between its `$` signs."""
    stream.accept("*")
    if (opener := stream.accept("{")) is None:
        return [call._replace(kind="primitive")]
    stream.push([opener])
    *_, inside = (stream.argument(call) for _ in range(sizes + 1))
    solid = [piece for piece in inside if piece.kind != "space"]
    if sum(piece.text == "$" for piece in solid) != 2 or {solid[0].text, solid[-1].text} != {"$"}:
        raise call.error(f"{call.text} is read around one formula between $ signs")
    return [piece for piece in inside if piece.text != "$"]


def _unprinted(count: int, call: Piece, stream: Stream) -> list[Piece]:
    for _ in range(count):
        stream.argument(call)
    return []


def _named(table: Mapping[str, Command]) -> dict[str, Command]:
    return {f"\\{name}": command for names, command in table.items() for name in names.split()}


_TOTAL, _PARTIAL = partial(_derivative, r"\mathrm{d}"), partial(_derivative, r"\partial")
# These are known with no package named, since a chapter may come without its preamble.
USUAL = _named(
    {
        "dv odv": _TOTAL,
        "pdv": _PARTIAL,
        "num": _number,
        "SI": _quantity,
        "si": _unit,
        "only onslide uncover visible alert structure alt temporal": _overlay,
        "pause": partial(_unprinted, 0),
        "stepcounter refstepcounter": partial(_unprinted, 1),
        "addtocounter": partial(_unprinted, 2),
        "fbox": partial(_boxed, 0),
        "scalebox colorbox adjustbox raisebox": partial(_boxed, 1),
        "resizebox fcolorbox": partial(_boxed, 2),
        "mathchoice": _first_choice,
        "ifmmode": _in_math_mode,
        "Aboxed ensurestackMath": _unwrapped,
    }
)
COMMANDS = {
    "physics": _named(
        {
            "qty quantity": partial(_fenced, ""),
            "mqty smqty matrixquantity": partial(_fenced, "matrix"),
            "derivative": _TOTAL,
            "partialderivative pderivative": _PARTIAL,
            "dd differential": _differential,
            "eval evaluated": _evaluated,
            "dmat diagonalmatrix": _diagonal,
            "imat identitymatrix": _identity,
            "braket ip innerproduct": _inner_product,
            " ".join(TRIGONOMETRIC): _with_power,
        }
    ),
    "siunitx": _named({"qty": _quantity, "unit": _unit}),
    "diffcoeff": _named({"diff": _TOTAL, "diffp": _PARTIAL}),
    "esdiff": _named({"diff": _TOTAL, "diffp": _PARTIAL}),
    "commath": _named({"od tod dod": _TOTAL, "pd tpd dpd": _PARTIAL, "eval": _evaluated}),
}

_BARS = r"""
\DeclarePairedDelimiter\abs{|}{|}
\DeclarePairedDelimiter\norm{\|}{\|}
"""
DEFINITIONS = {
    "physics": _BARS
    + r"""
\def\pqty#1{\left(#1\right)} \def\bqty#1{\left[#1\right]} \def\vqty#1{\left|#1\right|}
\def\Bqty#1{\left\{#1\right\}} \def\flatfrac#1#2{\frac{#1}{#2}} \def\order#1{\mathcal{O}(#1)}
\def\pmqty#1{\begin{pmatrix}#1\end{pmatrix}} \def\bmqty#1{\begin{bmatrix}#1\end{bmatrix}}
\def\vmqty#1{\begin{vmatrix}#1\end{vmatrix}} \let\mdet\vmqty
\def\vb{\mathbf} \def\va{\vec} \def\grad{\nabla} \def\gradient{\nabla} \def\laplacian{\nabla^2}
\def\div{\nabla\cdot} \def\curl{\nabla\times} \def\vdot{\cdot} \def\cross{\times}
\def\real{\Re} \def\imaginary{\Im} \def\qc{,\quad} \def\qq#1{\quad\text{#1}\quad}
\def\qand{\qq{and}} \def\qor{\qq{or}} \def\qfor{\qq{for}} \def\qif{\qq{if}} \def\qall{\qq{all}}
\def\qotherwise{\qq{otherwise}} \def\qelse{\qq{else}} \def\qsince{\qq{since}}
""",
    "mathtools": r"\def\vcentcolon{:}",
    "commath": _BARS
    + r"""
\def\dif{\mathrm{d}} \def\del#1{\left(#1\right)} \def\sbr#1{\left[#1\right]}
\def\cbr#1{\left\{#1\right\}} \let\envert\abs \let\enVert\norm
""",
}
