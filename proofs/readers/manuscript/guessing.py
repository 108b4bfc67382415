"""One relation of an unmarked display, in the claims language, with a guess at its names."""

from collections import ChainMap, Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from proofs.readers.latex import layout, statements, symbols
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.known import BINDING
from proofs.readers.latex.names import Name
from proofs.readers.latex.tokens import Token, leaves
from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript import sorts
from proofs.readers.manuscript.ledger import free_names
from proofs.readers.manuscript.occurrences import signature
from proofs.readers.manuscript.sorts import Sorted
from proofs.readers.manuscript.unknowns import Abstraction, Unknown
from proofs.readers.manuscript.usage import Usage
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.syntax import Node, walk

_UNITS = ("i", "j")
_OF_INDICES = TRIGONOMETRIC | {"factorial", "binomial", "floor", "ceil", "min", "max"}
_SCALAR = Name("scalar")


@dataclass(frozen=True)
class Relation:
    """A relation with all its unknowns read as scalars, which shows its form."""

    tokens: Sequence[Token]
    tree: Node
    abstraction: Abstraction

    @property
    def sides(self) -> Sequence[Node]:
        return self.tree.children if self.tree.kind == "chain" else ()

    def names(self, node: Node | None = None) -> Counter[str]:
        """How often each free name occurs."""
        unknowns, declared = self.abstraction.unknowns, self.abstraction.declared
        return Counter(
            name
            for name in free_names(node or self.tree)
            if (name not in (*_UNITS, "I") if name in unknowns else name in declared)
        )

    @property
    def uses_definitions(self) -> bool:
        declared = self.abstraction.declared
        return any(name in declared and not declared[name].is_symbol for name in self.names())

    @property
    def keys(self) -> frozenset[str]:
        """Its symbols, as they are known in other formulas too."""
        unknowns = self.abstraction.unknowns
        return frozenset(unknowns[n].occurrence.key if n in unknowns else n for n in self.names())


@dataclass(frozen=True)
class Reading:
    """`says` and `assume` are in the claims language, and `origins` tell of the `symbols`."""

    says: str
    assume: tuple[str, ...]
    symbols: Mapping[str, str]
    origins: Mapping[str, str]
    assumed: tuple[str, ...]


def relation_of(
    tokens: Sequence[Token], latex: str, declared: Mapping[str, Name], usage: Usage
) -> Relation:
    abstraction = Abstraction(latex, declared, usage)
    plain = abstraction.of(tokens)
    names = dict.fromkeys(abstraction.unknowns, _SCALAR)
    return Relation(plain, parse(_translated(plain, names, declared)), abstraction)


def is_printed_number(side: Node) -> bool:
    """A number, or a matrix of numbers, with no arithmetic left to do."""
    return all(node.kind in ("number", "negative", "column", "row") for node in walk(side))


def without_common_operator(
    left: Sequence[Token], right: Sequence[Token]
) -> tuple[Sequence[Token], Sequence[Token]] | None:
    """The terms of two sums over one range, which are equal if their terms are."""
    is_sum = len(left) > 5 and left[0].is_sign(r"\sum") and left[1].is_sign("_", "^")
    size = 5 if is_sum and left[3].is_sign("_", "^") else 3
    if not is_sum or signature(left[:size]) != signature(right[:size]) or not right[size:]:
        return None
    terms = left[size:], right[size:]
    return None if any(len(layout.split(term, "+", "-")) > 1 for term in terms) else terms


def reading_of(relation: Relation, conditions: Sequence[Sequence[Token]], usage: Usage) -> Reading:
    """The widest reading: names that may be matrices are scalars only where that loses nothing."""
    tree, abstraction = relation.tree, relation.abstraction
    unknowns = dict(abstraction.unknowns)
    _refuse_other_products(relation.tokens)
    has_norm = any(token.text in (r"\|", r"\lVert") for token in leaves(relation.tokens))
    found = sorts.sorts_of(tree, unknowns, usage, has_norm=has_norm)
    assumed = list(dict.fromkeys(sorts.held_constant(tree, unknowns, usage)))
    constants = _constants(relation, found)
    _refuse_indices(relation, constants.keys() & _UNITS)
    shaped = {name for name, each in found.items() if each.is_shaped and name not in constants}
    shaped |= {
        n
        for n in relation.names()
        if n not in unknowns and abstraction.declared[n].kind == "matrix"
    }
    is_wide = "the identity" in constants.values() or sorts.needs_matrices(tree, shaped)
    size = "size" if "n" in unknowns else "n"
    names, kinds, origins = {}, {}, {}
    for name, unknown in unknowns.items():
        if name in constants:
            assumed.append(f"{unknown.written} is {constants[name]}")
            continue
        names[name], kinds[name] = _declared(found[name], size, is_wide)
        origins[name] = _origin(unknown, kinds[name], found[name], is_wide)
    tokens = _with_constants(relation.tokens, constants)
    says = _translated(tokens, names, abstraction.declared)
    assume = []
    for condition in conditions:
        try:
            assume.append(_translated(abstraction.of(condition), names, abstraction.declared))
        except LatexError:
            abstraction.doubts.append("a condition beside it was not read")
    if scalars := [
        name for name in relation.names() if kinds.get(name) == "real" and name not in shaped
    ]:
        assumed.insert(0, _taken(scalars, "is a real scalar", "are real scalars"))
    if squares := [name for name, kind in kinds.items() if kind == f"{size} x {size}"]:
        assumed.append(_taken(squares, "is a square matrix", "are square matrices of one size"))
    return Reading(says, tuple(assume), kinds, origins, tuple(assumed))


def _taken(names: Sequence[str], one: str, several: str) -> str:
    return f"{', '.join(names)} {several if names[1:] else one}"


def _translated(
    tokens: Sequence[Token], names: Mapping[str, Name], declared: Mapping[str, Name]
) -> str:
    scope = Scope(ChainMap(names, declared))  # type: ignore[arg-type]
    term = statements.formula(statements.Parser(tokens, scope, tokens[-1].end))
    return symbols.sized(term.text, scope)


def _constants(relation: Relation, found: Mapping[str, Sorted]) -> dict[str, str]:
    """A free i or j is the imaginary unit, and an I among matrices is the identity."""
    nodes = list(walk(relation.tree))
    bound = {n.children[1].value for n in nodes if n.kind == "call" and n.value in BINDING}
    constants = {name: "the imaginary unit" for name in found if name in _UNITS}
    shaped = [name for name, each in found.items() if each.is_shaped]
    # Beside L and R, I may be a current.
    is_algebra = any(found[name].source != "habit" or name[0] in "AP" for name in shaped) or any(
        node.kind == "power" and node.children[1].kind == "negative" for node in nodes
    )
    if (len(shaped) > 1 and is_algebra) or any(node.kind == "column" for node in nodes):
        constants |= {name: "the identity" for name in shaped if name in ("I", "I_bold")}
    return {
        name: meaning
        for name, meaning in constants.items()
        if name not in bound and (found[name].source != "the text" or name not in _UNITS)
    }


def _refuse_indices(relation: Relation, units: set[str]) -> None:
    """An i that stands beside j, or where a whole number is usual, need not be imaginary."""
    unknowns = relation.abstraction.unknowns.values()
    indices = {t.text for each in unknowns for t in leaves(each.occurrence.printed.below or ())}
    for node in walk(relation.tree):
        if node.kind == "call" and node.value in _OF_INDICES:
            indices |= sorts.names_in(node)
        elif node.kind == "power" or (node.kind == "call" and node.value == "sum"):
            indices.update(*map(sorts.names_in, node.children[1:]))
    if doubtful := units if len(units) > 1 else units & indices:
        cause = f"{min(doubtful)} may be an index or the imaginary unit"
        raise LatexError(cause, relation.tokens[0].start)


def _with_constants(tokens: Sequence[Token], constants: Mapping[str, str]) -> list[Token]:
    done = []
    for token in tokens:
        if token.kind == "letter" and token.text in constants:
            is_unit = token.text in _UNITS
            token = replace(token, kind="word") if is_unit else replace(token, text="I")
        done.append(replace(token, children=tuple(_with_constants(token.children, constants))))
    return done


def _declared(found: Sorted, size: str, is_wide: bool) -> tuple[Name, str]:
    if not found.is_shaped:
        return Name("scalar", numbers=found.sort.split()[-1]), found.sort
    if not is_wide:
        return _SCALAR, "real"
    if found.sort == "vector":
        return Name("matrix", shape=(size, "1")), f"vector {size}"
    return Name("matrix", shape=(size, size)), f"{size} x {size}"


def _origin(unknown: Unknown, kind: str, found: Sorted, is_wide: bool) -> str:
    printed = "" if unknown.written == unknown.name else f"; printed {unknown.written}"
    if found.is_shaped and not is_wide:
        return f"{kind}, or a {found.sort}, for which the step is the same{printed}"
    return f"{kind}, from {found.source}{printed}"


def _refuse_other_products(tokens: Sequence[Token]) -> None:
    """Between two symbols, a cross or a star need not commute, nor be associative."""
    for position, token in enumerate(tokens):
        _refuse_other_products(token.children)
        around = [tokens[position - 1 : position], tokens[position + 1 : position + 2]]
        if token.is_sign(r"\times", "*") and all(
            any(leaf.kind == "letter" for leaf in leaves(side)) for side in around
        ):
            raise LatexError("this may be a cross product or a convolution", token.start)
