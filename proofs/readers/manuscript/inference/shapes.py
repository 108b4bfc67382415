"""The most general sizes that let a set of formulas fit, and the formulas with those sizes."""

from collections.abc import Mapping, Sequence
from itertools import count

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.sorts import Sort
from proofs.readers.manuscript.inference.trees import NotRead
from proofs.readers.syntax import syntax
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node

# A number, a name, or the sizes of blocks that add up.
Size = int | str | tuple["Size", ...]
Shape = tuple[Size, Size]
SCALAR: Shape = (1, 1)
_OF_SQUARES = ("det", "trace", "lambda_min", "lambda_max")
_AS_FIRST = trees.BINDERS | {"re", "im", "conj"}
_DEFINITE = {">": "positive_definite", ">=": "positive_semidefinite"}
_FLIPPED = {"<": ">", "<=": ">="}


class Misfit(NotRead):
    """The shapes cannot fit."""


class Shapes:
    """`sorts` covers the free names and the unknown functions."""

    def __init__(
        self, sorts: Mapping[str, Sort], let: Mapping[str, Node], *, row_gradients: bool = False
    ) -> None:
        self._bound: dict[str, Size] = {}
        self._fresh = (f"_{number}" for number in count())
        self._shapes: dict[Node, Shape] = {}
        self._let, self._row_gradients = let, row_gradients
        self.identities: list[Size] = []
        self.of_names = {name: self._initial(sort) for name, sort in sorts.items()}

    def _initial(self, sort: Sort) -> Shape:
        if sort.sizes:
            rows, columns = (int(size) if size.isdigit() else size for size in sort.sizes)
            return rows, columns
        if sort.kind == "scalar":
            return SCALAR
        rows = next(self._fresh)
        return rows, 1 if sort.kind == "vector" else rows if sort.structure else next(self._fresh)

    def size(self, size: Size) -> Size:
        while isinstance(size, str) and size in self._bound:
            size = self._bound[size]
        if not isinstance(size, tuple):
            return size
        parts = tuple(map(self.size, size))
        return sum(parts) if all(isinstance(part, int) for part in parts) else parts  # type: ignore[arg-type]

    def resolved(self, shape: Shape) -> Shape:
        return self.size(shape[0]), self.size(shape[1])

    def _unify(self, first: Size, second: Size, node: Node) -> None:
        first, second = sorted(map(self.size, (first, second)), key=_rigidity)
        if first == second:
            return
        if isinstance(first, str) and first[0] == "_" and first not in flat(second):
            self._bound[first] = second
        elif isinstance(first, tuple) and isinstance(second, tuple) and len(first) == len(second):
            for pair in zip(first, second, strict=True):
                self._unify(*pair, node)
        elif isinstance(first, tuple) and isinstance(second, int) and len(first) == second:
            for part in first:
                self._unify(part, 1, node)
        else:
            raise Misfit(text_of(node))

    def _same(self, parts: Sequence[Node], node: Node, *others: Shape) -> Shape:
        shapes = [*others, *(self.of(part) for part in parts)]
        first = shapes[0]
        for shape in shapes[1:]:
            self._unify(first[0], shape[0], node)
            self._unify(first[1], shape[1], node)
        return first

    def _square(self, part: Node, node: Node) -> Shape:
        shape = self.of(part)
        self._unify(*shape, node)
        return shape

    def of(self, node: Node) -> Shape:
        if node not in self._shapes:
            self._shapes[node] = self._found(node)
        return self.resolved(self._shapes[node])

    def _found(self, node: Node) -> Shape:
        children = node.children
        match node.kind:
            case "name" if node.value in self._let:
                if node.value in self.of_names:
                    self._shapes[self._let[node.value]] = self.of_names[node.value]
                return self.of(self._let[node.value])
            case "name":
                return self.of_names.get(node.value, SCALAR)
            case "constant" if node.value == "identity":
                self.identities.append(size := next(self._fresh))
                return size, size
            case "negative":
                return self.of(children[0])
            case "transpose":
                return self.of(children[0])[::-1]
            case "sum" | "chain":
                return self._same([c for c in children if not trees.is_zero(c)] or children, node)
            case "product":
                return self._of_product(node)
            case "power":
                self._same(children[1:], node, SCALAR)
                return self._square(children[0], node)
            case "column" | "row":
                return self._of_blocks(node)
            case "call":
                return self._of_call(node)
        for child in children:
            self.of(child)
        return SCALAR

    def _of_product(self, node: Node) -> Shape:
        shape = SCALAR
        for sign, factor in trees.signed_factors(node):
            other = self._same([factor], node, SCALAR) if sign == "/" else self.of(factor)
            if self.resolved(shape) == SCALAR or self.resolved(other) == SCALAR:
                shape = other if self.resolved(shape) == SCALAR else shape
            else:
                self._unify(shape[1], other[0], node)
                shape = shape[0], other[1]
        return shape

    def _of_blocks(self, node: Node) -> Shape:
        rows = trees.rows_of(node)
        if len({len(row) for row in rows}) > 1:
            raise Misfit(text_of(node))
        heights = [next(self._fresh) for _ in rows]
        widths = [next(self._fresh) for _ in rows[0]]
        is_plain = all(self.of(e) == SCALAR for row in rows for e in row if not trees.is_zero(e))
        for height, row in zip(heights, rows, strict=True):
            for width, entry in zip(widths, row, strict=True):
                if trees.is_zero(entry) and not is_plain:
                    self._shapes[entry] = height, width
                else:
                    self._same([entry], node, (height, width))
        return tuple(heights) if heights[1:] else heights[0], tuple(widths) if widths[
            1:
        ] else widths[0]

    def _of_call(self, node: Node) -> Shape:
        first, *rest = node.children
        if node.value in self.of_names:
            self._same(node.children, node, SCALAR)
            return self.of_names[node.value]
        if node.value == "diff" and (by := self.of(rest[0])) != SCALAR:
            self._same([first], node, SCALAR)
            return by[::-1] if self._row_gradients else by
        if node.value in _AS_FIRST or node.value == "diff":
            self._same(rest, node, SCALAR)
            return self.of(first)
        if node.value in ("exp", "expm"):
            return self._square(first, node)
        if node.value in ("eye", "zeros"):
            sizes = [trees.whole_number(size) or next(self._fresh) for size in node.children]
            return sizes[0], sizes[-1]
        if node.value == "diag":
            blocks = tuple(self._square(part, node)[0] for part in node.children)
            return blocks, blocks
        if node.value == "piecewise":
            self._same(node.children[1::2], node)
            return self._same(
                [n for n in node.children[::2] if not trees.is_zero(n)] or [first], node
            )
        if node.value in _OF_SQUARES or node.value.endswith("definite"):
            self._square(first, node)
        elif node.value in ("norm", "abs", "rank"):
            self.of(first)
        else:
            self._same(node.children, node, SCALAR)
        return SCALAR

    @property
    def has_scalar_identity(self) -> bool:
        return any(self.size(size) == 1 for size in self.identities)

    def settle(self) -> None:
        """A size that no name has is that of a printed zero or identity, and may as well be 1."""
        named = {
            part for shape in self.of_names.values() for s in shape for part in flat(self.size(s))
        }
        for shape in list(self._shapes.values()):
            for part in (part for size in shape for part in flat(self.size(size))):
                if isinstance(part, str) and part not in named and part not in self._bound:
                    self._bound[part] = 1

    def typed(self, node: Node, sizes: Mapping[str, str]) -> Node:
        """The formula as the claims language wants it. `sizes` names the sizes."""

        def again(part: Node) -> Node:
            return self.typed(part, sizes)

        def written(size: Size) -> Node:
            parts = [
                syntax.integer(p) if isinstance(p, int) else trees.name(sizes[p])
                for p in flat(size)
            ]
            return syntax.sum_of(parts)

        if node.kind in ("column", "row"):
            rows = (Node("row", None, tuple(map(again, row))) for row in trees.rows_of(node))
            return Node("column", None, tuple(rows))
        shape = self.of(node)
        inner = self.of(node.children[0]) if node.children else SCALAR
        if node.kind == "constant" and node.value == "identity":
            return trees.ONE if shape == SCALAR else trees.call("eye", written(shape[0]))
        if trees.is_call(node, "eye"):
            return trees.call("eye", written(shape[0]))
        if (trees.is_zero(node) and shape != SCALAR) or trees.is_call(node, "zeros"):
            return trees.call("zeros", *map(written, shape))
        if (node.kind == "transpose" and inner == SCALAR) or trees.is_call(node, "scalar"):
            return again(node.children[0])
        if trees.is_call(node, "scalar_one"):
            return trees.ONE
        if trees.is_call(node, *_OF_SQUARES) and inner == SCALAR:
            return again(node.children[0])
        done = trees.mapped(node, again)
        if trees.is_call(node, "exp", "expm"):
            return trees.call("exp" if inner == SCALAR else "expm", *done.children)
        if trees.is_call(node, "norm", "abs"):
            return _magnitude(done, inner)
        if (
            trees.is_call(node, "diff")
            and self._row_gradients
            and self.of(node.children[1]) != SCALAR
        ):
            return Node("transpose", None, (done,))
        if node.kind == "chain" and node.value[0] not in ("=", "!=", "~") and 1 not in shape:
            return _definite(done)
        return done


def _magnitude(node: Node, shape: Shape) -> Node:
    if shape == SCALAR:
        if node.children[1:]:
            raise NotRead("this may be the norm of a whole signal or system")
        return trees.call("abs", *node.children)
    if 1 not in shape and node.value == "abs":
        raise NotRead("bars on a matrix may be its determinant, a norm or its entries' sizes")
    if 1 in shape and node.children[-1].value == "2" and node.children[1:]:
        return trees.call("norm", node.children[0])
    if 1 in shape or node.children[1:]:
        return trees.call("norm", *node.children)
    return trees.call("norm", node.children[0], syntax.integer(2))


def _definite(relation: Node) -> Node:
    (sign,), (big, small) = relation.value, relation.children
    if sign in _FLIPPED:
        sign, big, small = _FLIPPED[sign], small, big
    return trees.call(_DEFINITE[sign], trees.minus(big, small))


def flat(size: Size) -> list[int | str]:
    return [part for each in size for part in flat(each)] if isinstance(size, tuple) else [size]


def _rigidity(size: Size) -> int:
    return (0 if size[0] == "_" else 3) if isinstance(size, str) else 1 + isinstance(size, int)
