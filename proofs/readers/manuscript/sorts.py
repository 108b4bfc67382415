"""What sort of thing each undeclared symbol of a step may be.

A step is read so that its proof holds for every plausible sort. What the text says comes first,
then how the step uses a symbol, and last the habits of the field.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from proofs.readers.latex.calculus import rates_in
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.known import BINDING
from proofs.readers.latex.names import Name
from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript.occurrences import Occurrence
from proofs.readers.manuscript.unknowns import SIGNALS, Unknown
from proofs.readers.manuscript.usage import Usage
from proofs.readers.syntax.syntax import Node, walk

_CONSTANTS = frozenset("abckmnstABCJKLMRT") | {
    "alpha", "beta", "gamma", "kappa", "lambda", "mu", "nu", "rho", "sigma", "tau", "omega", "zeta",
}  # fmt: skip
_COMPLEX = frozenset({"s", "z", "p", "lambda"})
_OF_MATRICES = ("det", "trace", "rank")
_LINEAR = BINDING | {"diff"}
_LITERAL = "[]"


@dataclass(frozen=True)
class Sorted:
    sort: str
    source: str

    @property
    def is_shaped(self) -> bool:
        return self.sort in ("vector", "matrix")


def sorts_of(
    tree: Node, unknowns: Mapping[str, Unknown], usage: Usage, *, has_norm: bool
) -> dict[str, Sorted]:
    """`tree` is the step with every unknown read as a scalar."""
    firm = _names_under(tree, lambda node: node.kind == "transpose", direct=True)
    entries = _names_under(tree, lambda node: node.kind == "column")
    square = _names_under(tree, lambda node: node.value in _OF_MATRICES) - entries
    twins = set(_with_their_adjoints(tree, unknowns))
    scalar = set() if has_norm else set(_used_as_scalars(tree, unknowns))
    measured = _names_under(tree, lambda node: node.value in ("abs", "re", "im", "conj", "arg"))
    counted = {
        name
        for node in walk(tree)
        if node.kind == "call" and node.value == "sum"
        for limit in node.children[2:]
        for name in names_in(limit)
    }
    found: dict[str, Sorted] = {}
    for name, unknown in unknowns.items():
        printed = unknown.occurrence.printed
        stated = usage.stated.get(unknown.occurrence.stem)
        is_capital = printed.letter[0].isupper()
        shape = "matrix" if is_capital or name in square or _is_gain(unknown) else "vector"
        may_be_complex = printed.letter in _COMPLEX or unknown.is_value or is_capital
        number = "complex" if name in measured and may_be_complex else "real"
        if stated == "operator":
            raise LatexError(f"the text calls {unknown.written} an operator", printed.token.start)
        if name in counted:
            found[name] = Sorted("nonnegative integer", "its use as a limit of a sum")
        elif stated in ("real", "complex") and name not in firm:
            found[name] = Sorted(
                number if stated == "real" and unknown.is_value else stated, "the text"
            )
        elif stated in ("vector", "matrix"):
            found[name] = Sorted(stated, "the text")
        elif unknown.occurrence.is_bold or name in firm | square or _is_adjoint(unknown):
            found[name] = Sorted(shape, "its notation")
        elif name in scalar:
            found[name] = Sorted(number, "its use")
        elif (
            _may_be_shaped(unknown, usage)
            or name in twins
            or (has_norm and name in measured and len(printed.letter) == 1)
        ):
            found[name] = Sorted(shape, "habit")
        else:
            found[name] = Sorted(number, "habit")
    has_matrices = any(node.kind in ("column", "transpose") for node in walk(tree)) or any(
        each.sort == "matrix" and not _is_gain(unknowns[name]) for name, each in found.items()
    )
    for name, unknown in unknowns.items() if has_matrices else ():
        is_signal = unknown.occurrence.printed.letter in SIGNALS and name not in entries
        if is_signal and found[name] == Sorted("real", "habit"):
            found[name] = Sorted("vector", "habit")
    return found


def _is_gain(unknown: Unknown) -> bool:
    """The g(x) of f(x) + g(x) u."""
    return unknown.is_value and unknown.occurrence.printed.letter in ("g", "h")


def _is_adjoint(unknown: Unknown) -> bool:
    printed = unknown.occurrence.printed
    marks = {token.text for token in printed.above or ()}
    return bool(marks & {"H", r"\dagger"}) or (printed.primes > 0 and not unknown.is_value)


def _with_their_adjoints(tree: Node, unknowns: Mapping[str, Unknown]) -> Iterator[str]:
    """The two factors of `x x^*` or `x x'`."""
    for node in (node for node in walk(tree) if node.kind == "product"):
        factors = {child.value for child in node.children if child.kind == "name"} & set(unknowns)
        for name in factors:
            if twin := re.fullmatch("(.+)_(?:star|prime|H|dagger)", name):
                yield from {name, twin[1]} if twin[1] in factors else ()


def _may_be_shaped(unknown: Unknown, usage: Usage) -> bool:
    def looks_shaped(found: Occurrence) -> bool:
        return found.printed.letter[0].isupper() or found.is_bold or found.stem in usage.shaped

    is_field = unknown.is_value and unknown.occurrence.printed.letter in ("f", "g", "h")
    return is_field or any(map(looks_shaped, (unknown.occurrence, *unknown.inner)))


def names_in(tree: Node) -> set[str]:
    return {node.value for node in walk(tree) if node.kind == "name"}


def _names_under(
    tree: Node, is_wanted: Callable[[Node], bool], *, direct: bool = False
) -> set[str]:
    below = [child for node in walk(tree) if is_wanted(node) for child in node.children]
    if direct:
        return {node.value for node in below if node.kind == "name"}
    return {name for node in below for name in names_in(node)}


def _used_as_scalars(tree: Node, unknowns: Mapping[str, Unknown]) -> Iterator[str]:
    """Nobody divides by a matrix, takes its sine, adds a number to it, or squares a vector."""

    def is_small(name: str) -> bool:
        return name not in unknowns or not unknowns[name].occurrence.printed.letter[0].isupper()

    for node in walk(tree):
        parts: Sequence[Node] = ()
        if node.kind == "product":
            parts = [
                c for sign, c in zip(node.value, node.children[1:], strict=True) if sign == "/"
            ]
        elif node.kind == "call" and node.value in TRIGONOMETRIC:
            parts = node.children
        elif node.kind == "sum" and any(child.kind == "number" for child in node.children):
            parts = [c for c in node.children if sum(not is_small(n) for n in names_in(c)) < 2]
        elif node.kind == "power" and node.children[1].kind == "number":
            parts = [c for c in node.children[:1] if all(map(is_small, names_in(c)))]
        for part in parts:
            if not any(map(_hides_a_shape, walk(part))):
                yield from names_in(part)


def _hides_a_shape(node: Node) -> bool:
    return node.kind in ("transpose", "column") or node.value in ("abs", *_OF_MATRICES)


def needs_matrices(tree: Node, shaped: set[str]) -> bool:
    """Whether a proof for scalars might fail for matrices. One matrix commutes with itself."""

    def held(node: Node) -> set[str]:
        literals = {_LITERAL for part in walk(node) if part.kind == "column"}
        return names_in(node) & shaped | literals

    for node in walk(tree) if shaped else ():
        inside = [held(child) for child in node.children]
        every = set().union(*inside)
        if not every - {_LITERAL}:
            continue
        match node.kind:
            case "product":
                is_safe = len(every) == 1 or sum(map(bool, inside)) == 1
            case "power":
                is_safe = len(every) == 1 and not inside[1]
            case "call":
                is_safe = node.value in _LINEAR or (node.value == "exp" and len(every) == 1)
            case "chain":
                is_safe = node.value == ("=",)
            case _:
                is_safe = node.kind != "transpose"
        if not is_safe:
            return True
    return False


def held_constant(tree: Node, unknowns: Mapping[str, Unknown], usage: Usage) -> Iterator[str]:
    """What each derivative, integral, sum and limit takes for constant. A signal is an error."""
    # The chain rule has been applied through each name whose rate stands in the step.
    moving = rates_in(Scope(dict.fromkeys(unknowns, Name("scalar"))))
    for node in walk(tree):
        if node.kind != "call" or node.value not in _LINEAR or len(node.children) < 2:
            continue
        variable = unknowns.get(node.children[1].value)
        letter = variable.occurrence.printed.letter if variable else node.children[1].value
        for name in sorted(names_in(node.children[0]) & set(unknowns) - {node.children[1].value}):
            unknown = unknowns[name]
            if name in moving and node.value == "diff" and node.children[1].value in moving:
                continue
            own = unknown.occurrence.printed.letter
            is_timeless = node.value in ("sum", "limit") and letter != "t"
            is_constant = own in _CONSTANTS or own in ("i", "j", "I") or is_timeless
            is_initial = [token.text for token in unknown.occurrence.printed.below or ()] == ["0"]
            varies = unknown.occurrence.stem in usage.varying and own != "t"
            if letter in unknown.mentions or varies or not (is_constant or is_initial):
                cause = f"nothing says how {unknown.written} varies with {letter}"
                raise LatexError(cause, unknown.occurrence.printed.token.start)
            yield f"{name} is constant"
