"""What the translation knows about a name, and how printed symbols are spelt as names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import product
from typing import Literal

from proofs.readers.latex.vocabulary import ACCENTS, DOTS, GREEK

# Rows and columns, in the claims syntax. "?" is a size that is not known.
Shape = tuple[str, str]
SCALAR: Shape = ("1", "1")
ANY_MATRIX: Shape = ("?", "?")
# Stands among the symbols that a value depends on, when they are not known.
ANY_SYMBOL = "?"
TIME = "t"
_EXACT = {",": "comma", "|": "given", "(": "sub", ")": "end"}


@dataclass(frozen=True)
class Name:
    """A declared or defined name. The keyword fields are optional, and settle more notation.

    `shape` is that of the value, for a function too. `depends` holds the symbols that a definition
    depends on, and is None for a symbol. `numbers` is "integer", "real" or "complex", as a
    symbol is declared, and `bounds` is its range, as in `(">0",)`, with "?" for a formula.
    `argument` is the `t` of a symbol that is printed as `x(t)`. `printed` holds the one way in
    which the name has been printed so far, where several formulas have to agree on that.
    """

    kind: Literal["scalar", "matrix", "function", "unknown"]
    arity: int = 0
    _: KW_ONLY
    shape: Shape | None = None
    parameters: tuple[str, ...] = ()
    depends: frozenset[str] | None = None
    numbers: str | None = None
    bounds: tuple[str, ...] = ()
    argument: str | None = None
    symmetric: bool = False
    printed: list["Spelling"] | None = field(default=None, compare=False)

    @property
    def value_shape(self) -> Shape | None:
        return self.shape or {"scalar": SCALAR, "matrix": ANY_MATRIX}.get(self.kind)

    @property
    def is_symbol(self) -> bool:
        return self.depends is None and self.kind in ("scalar", "matrix")

    def is_variable(self, name: str) -> bool:
        """Whether this, under `name`, is a symbol or an argument of the enclosing definition."""
        return self.is_symbol or self.depends == frozenset({name})

    def shape_at(
        self, arguments: Sequence[Shape | None], names: Mapping[str, "Name"]
    ) -> Shape | None:
        """A function's shape holds for arguments like its parameters, which are scalars unless
        they are declared otherwise.
        """
        for parameter, shape in zip(self.parameters, arguments, strict=False):
            declared = names.get(parameter)
            if shape != (declared.value_shape if declared and declared.is_symbol else SCALAR):
                return None
        return self.value_shape


@dataclass(frozen=True)
class Spelling:
    """A printed symbol: `\\hat{u}_{f1}^*` is `Spelling("u", ("hat",), ("f", "1"), ("star",))`.

    A subscript within the subscript stands between the pieces "(" and ")".
    """

    letter: str
    accents: tuple[str, ...] = ()
    subscript: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    font: str = ""

    @property
    def name(self) -> str:
        """The name to suggest, `u_hat_f1_star`, which other symbols may share."""
        subscript = "".join(p for p in self.subscript if p not in "()").replace(",", "_")
        subscript = subscript.replace("|", "_given_")
        return "_".join(filter(None, (self.letter, *self.accents, subscript, *self.marks)))

    @property
    def exact(self) -> str:
        """A name that no other symbol has."""
        below = "".join(_EXACT.get(piece, piece) for piece in self.subscript)
        scripts = [f"sub{below}"] * bool(below) + [f"sup{mark}" for mark in self.marks]
        return "_".join((self.letter, *self.accents, *scripts, self.font or "printed"))

    def candidates(self) -> Iterator[str]:
        """Every name that this may have been declared under, the most faithful first."""
        yield self.exact
        yield self.name
        letters = [self.letter]
        if self.letter.startswith("var") and self.letter in GREEK:
            letters.append(self.letter.removeprefix("var"))
        elif f"var{self.letter}" in GREEK:
            letters.append(f"var{self.letter}")
        fonts = [self.accents, tuple(a for a in self.accents if a not in ("bold", "vec"))]
        for accents, letter in product(dict.fromkeys(fonts), letters):
            for subscript in self._subscripts():
                yield from _joined((letter, *accents, *subscript, *self.marks))
                yield from _joined((letter, *subscript, *accents, *self.marks))
                yield from _joined((letter, *accents, *self.marks, *subscript))

    def _subscripts(self) -> Iterator[tuple[str, ...]]:
        pieces = tuple(p.replace("|", "given") for p in self.subscript if p not in ",()")
        # Without its comma, a_{1,12} would be a_{11,2}.
        if "," in self.subscript and sum(len(p) for p in pieces if p.isdigit()) > len(pieces):
            pieces = ("".join(p for p in self.subscript if p not in "()").replace(",", "_"),)
        yield pieces
        if "inf" in pieces:
            yield tuple("infty" if piece == "inf" else piece for piece in pieces)


def rates_of(name: str) -> list[Spelling]:
    """How the first three time derivatives of a name are printed: `x_1` has `x_dot_1`."""
    letter, *parts = name.split("_")
    if not parts and (stem := name.rstrip("0123456789")) != name:
        letter, parts = stem, [name.removeprefix(stem)]
    accents = tuple(part for part in parts if part in ACCENTS.values())
    subscript = tuple(part for part in parts if part not in accents)
    return [Spelling(letter, (*accents, dots), subscript) for dots in DOTS]


def _joined(parts: tuple[str, ...]) -> Iterator[str]:
    if len(parts) > 6:
        return
    # The d of a subscript and a dot would make the ddot of another symbol.
    apart = [
        at and part.endswith("d") and parts[at + 1] in DOTS for at, part in enumerate(parts[:-1])
    ]
    for joints in product(*(("_",) if keep else ("_", "") for keep in apart)):
        name = parts[0] + "".join(map(str.__add__, joints, parts[1:]))
        # x_i is not xi, nor is n_u nu.
        if len(parts) == 1 or name not in GREEK:
            yield name
