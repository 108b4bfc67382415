"""The classical bounds that connect a goal's norms and forms."""

from itertools import chain, combinations, product

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.laws import algebra as equations
from proofs.kernel.laws import calculus
from proofs.kernel.laws import order as laws
from proofs.kernel.laws.law import replacement
from proofs.kernel.term import ONE, Operator, Term, contains, subterms
from proofs.kernel.words import Word
from proofs.provers.general.completion import atoms_in, word_of
from proofs.provers.general.workspace import Workspace


def signs(space: Workspace) -> None:
    """Of the forms that are evidently squares, and of the vectors that are said not to vanish."""
    for part in subterms(space.statement, *space.facts, enter_binders=False):
        if part.op is mt.SAME and (part not in space.domain.known or part is space.statement):
            space.add(equations.zero_length, mt.minus(*part.args))
    known = [f for f in space.domain.facts if f.op in (mt.DEFINITE, mt.SEMIDEFINITE)]
    denied = any(f.op is ops.NOT and f.args[0].op is mt.SAME for f in space.domain.facts)
    atoms = set(space.leaves(mt.PRODUCT, mt.TRACE))
    written = [
        p for p in subterms(space.statement, enter_binders=False) if word_of(p) and not p.sort.shape
    ]
    for atom in dict.fromkeys((*space.leaves(mt.PRODUCT, mt.TRACE), *written)):
        word = word_of(atom) or ()
        for cut in range(len(word) - 1, len(word) // 2 - 1, -1) if word[1:] else ():
            base = mt.times(*word[cut:])
            rows, columns = mt.shape(base)
            fitting = [f.args[0] for f in known if mt.shape(f.args[0])[0] is rows]
            for weight in (mt.identity(rows), *fitting):
                square = laws.Square(ONE, weight, base, mt.identity(columns))
                forms = [x for x in atoms_in(space.algebra.of(square.value)) if word_of(x)]
                if forms and sum(x not in atoms for x in forms) <= (
                    weight.op is mt.SUM and len(forms) > 1
                ):
                    space.add(laws.sum_of_squares, (square,), False, guess=True)
                    if denied and not contains(weight, mt.LAMBDA_MAX):
                        space.add(
                            laws.sum_of_squares, (square._replace(strict=True),), True, guess=True
                        )
    _trace_signs(space, [fact.args[0] for fact in known], atoms)
    _lengths(space)
    space.commit()


def _trace_signs(space: Workspace, weights: list[Term], atoms: set[Term]) -> None:
    """The trace of a product of two semidefinite matrices."""
    traces = {x for x in space.leaves(mt.TRACE, facts=False) if x.args[0].op is mt.PRODUCT}
    for weight, outer in combinations(dict.fromkeys(weights), 2) if traces else ():
        if mt.shape(weight) == mt.shape(outer):
            square = laws.Square(ONE, weight, mt.identity(mt.shape(weight)[0]), outer)
            forms = [x for x in atoms_in(space.algebra.of(square.value)) if word_of(x)]
            if atoms.issuperset(forms) and not traces.isdisjoint(forms):
                space.add(laws.sum_of_squares, (square,), False, guess=True)


def _lengths(space: Workspace) -> None:
    """Each norm is tied to its square, where that is among the forms or can be rewritten."""
    squares = {n: space.algebra.of(mt.inner(*n.args * 2)) for n in space.leaves(mt.NORM)}
    mentioned = set(space.leaves(mt.PRODUCT, mt.TRACE))
    for square in squares.values():
        rest, parts = space.system.reduce(square)
        mentioned.update(atoms_in(square, rest) if parts else ())
    for norm, square in squares.items():
        if not mentioned.isdisjoint(atoms_in(square)):
            space.add(laws.norm_squared, norm)


def _norm_atom(space: Workspace, op: Operator, matrix: Term) -> Term | None:
    found = [atom for atom in atoms_in(space.algebra.of(op(matrix))) if atom.op is op]
    return found[0] if found else None


class _Chains:
    """Bounds on words by the norms of their parts, cut where the goal has a norm for them."""

    def __init__(self, space: Workspace) -> None:
        self.space, self.known = space, set(space.leaves(*mt.NORMS))
        self.forms = set(space.leaves(mt.PRODUCT, mt.TRACE))
        self.spectra = set(space.given(mt.LAMBDA_MAX))

    def has(self, word: Word, *kinds: Operator) -> bool:
        matrix = mt.times(*word)
        turned = [mt.transpose(matrix)] * (mt.shape(matrix)[0] is ONE)
        for op, version in product(kinds or mt.NORMS, (matrix, *turned)):
            if _norm_atom(self.space, op, version) in self.known:
                return True
        is_vector = not word[1:] and ONE in mt.shape(matrix)
        if not kinds and (
            is_vector or self.has_spectrum(matrix) or self._is_function_of_known(word)
        ):
            return True
        square = atoms_in(self.space.algebra.of(mt.inner(matrix, matrix)))
        return not kinds and bool(square) and self.forms.issuperset(square)

    def has_spectrum(self, matrix: Term) -> bool:
        """Whether the goal speaks of eigenvalues that give this matrix's gain."""
        if not self.spectra or ONE in mt.shape(matrix):
            return False
        mirror = mt.transpose(matrix)
        sources = [
            mt.times(mirror, matrix),
            mt.times(matrix, mirror),
            *[matrix] * (mirror is matrix),
        ]
        values = (self.space.algebra.of(mt.LAMBDA_MAX(source)) for source in sources)
        return not self.spectra.isdisjoint(atoms_in(*values))

    def _is_function_of_known(self, word: Word) -> bool:
        inner = word[0].args[0] if word[0].op in (mt.POWER, mt.EXPM) and not word[1:] else None
        return bool(inner and _norm_atom(self.space, mt.GAIN, inner) in self.known)

    def cost(self, word: Word) -> int:
        """The number of letters that no norm covers, and then the number of pieces."""
        if self.has(word):
            return 1
        return min(
            (self.cost(word[:k]) + self.cost(word[k:]) for k in range(1, len(word))), default=100
        )

    def bound(self, op: Operator, word: Word, *, whole: bool = False) -> None:
        space = self.space
        if len(word) > 1 and (whole or not self.has(word)):
            cut = min(range(1, len(word)), key=lambda k: self.cost(word[:k]) + self.cost(word[k:]))
            parts = word[:cut], word[cut:]
            space.add(laws.submultiplicative, op, *(mt.times(*part) for part in parts))
            for part in parts:
                thin = ONE in mt.shape(mt.times(*part))
                for kind in (op,) if op is not mt.NORM or thin else (mt.GAIN, mt.NORM):
                    self.bound(kind, part)
                if op is mt.NORM and not thin and self.has(part, mt.NORM):
                    space.add(laws.norms_compared, mt.times(*part))

    def cut(self, atom: Term) -> None:
        word, space = word_of(atom) or (), self.space
        cuts = [(self.cost(word[:k]) + self.cost(word[k:]), k) for k in range(1, min(len(word), 7))]
        for cost, k in sorted(cuts)[:1] if len(word) < 8 else ():
            left, right = mt.transpose(mt.times(*word[:k])), mt.times(*word[k:])
            if cost < 100 and space.algebra.tidy(left) is not space.algebra.tidy(right):
                space.add(laws.holder, left, right, mt.NORM)
                self.bound(mt.NORM, word[:k])
                self.bound(mt.NORM, word[k:])
                for pair in ((left, right), (right, left)):
                    if _norm_atom(space, mt.NORM_1, pair[0]) in self.known:
                        space.add(laws.holder, *pair, mt.NORM_1)


def bounds(space: Workspace) -> None:
    algebra, chains = space.algebra, _Chains(space)
    norms, forms = space.leaves(*mt.NORMS), space.leaves(mt.PRODUCT, mt.TRACE)
    for norm in norms:
        op, value, ends = norm.op, algebra.of(norm.args[0]), mt.shape(norm.args[0])
        if len(value) > 1:
            space.add(laws.triangle, op, *(algebra.term({w: c}, ends) for w, c in value.items()))
        for word in filter(None, value):
            chains.bound(op, word, whole=len(value) == 1)
    for norm in (norm for norm in norms if norm.args[0].op is mt.INVERSE):
        _bound_inverse(space, norm)
    for first, second in combinations(norms, 2):
        (a,), (b,) = first.args, second.args
        if first.op is not second.op and mt.shape(a) in (mt.shape(b), mt.shape(b)[::-1]):
            if _norm_atom(space, first.op, b) is first or _norm_atom(space, second.op, a) is second:
                space.add(laws.norms_compared, mt.transpose(a) if mt.shape(a)[0] is ONE else a)
        elif first.op is second.op and mt.shape(a) == mt.shape(b):
            for other in (b, mt.times(-ONE, b)):
                if _norm_atom(space, first.op, mt.plus(a, other)) in chains.known:
                    space.add(laws.triangle, first.op, a, other)
    for atom in forms if norms else ():
        chains.cut(atom)
    for atom in forms:
        _cauchy_schwarz(space, word_of(atom) or (), chains.forms)
    for binder in (n.args[0] for n in norms if n.args[0].op in (ops.SUM, ops.INTEGRAL)):
        space.add(calculus.norm_of_total, binder)
    for gain in space.leaves(mt.GAIN):
        (matrix,) = gain.args
        if matrix.op in (mt.POWER, mt.EXPM):
            space.add(laws.gain_of_function, matrix, guess=True)
        if chains.has_spectrum(matrix) and not space.add(laws.symmetric_gain, matrix, guess=True):
            space.add(laws.norm_squared, gain)
    space.commit()


def _bound_inverse(space: Workspace, norm: Term) -> None:
    """The inverse X of c*I + M is (I - M*X)/c."""
    algebra, op, (inverse,) = space.algebra, norm.op, norm.args
    (matrix,), ends = inverse.args, mt.shape(inverse)
    value, one = algebra.of(matrix), mt.identity(ends[0])
    space.add(laws.submultiplicative, op, matrix, inverse)
    if () in value:
        scale = 1 / value[()].term
        rest = algebra.term({word: -c for word, c in value.items() if word}, ends)
        parts = mt.times(scale, one), mt.times(scale, rest, inverse)
        if space.add(replacement, norm, inverse, mt.plus(*parts), guess=True):
            space.add(laws.triangle, op, *parts)
            space.add(laws.submultiplicative, op, rest, inverse)


def _cauchy_schwarz(space: Workspace, word: Word, forms: set[Term]) -> None:
    """Wherever the two squares are among the forms."""
    known = [f.args[0] for f in space.domain.facts if f.op in (mt.DEFINITE, mt.SEMIDEFINITE)]
    one = mt.identity(mt.shape(word[0])[0])
    cuts = [(mt.times(*word[:k]), word[k:]) for k in range(1, len(word))]
    # A trace is also an inner product with the identity, and so is the size.
    for row, tail in cuts + [(one, word), (one, (one,))] * (one is not ONE):
        left, right = mt.transpose(row), mt.times(*tail)
        rows = mt.shape(right)[0]
        options = [(left, right, mt.identity(rows))]
        for weight in (w for w in known if mt.shape(w)[0] is rows and mt.structure_of(w)):
            if tail[0] is weight and tail[1:]:
                options.append((left, mt.times(*tail[1:]), weight))
            if mt.definite(weight, True) in space.domain.known:
                undone = [mt.times(mt.INVERSE(weight), side) for side in (left, right)]
                options += [(left, undone[1], weight), (undone[0], right, weight)]
        for u, v, weight in options:
            squares = [atoms_in(space.algebra.of(mt.inner(x, mt.times(weight, x)))) for x in (u, v)]
            if squares[0] != squares[1] and all(x in forms or x.plain for x in chain(*squares)):
                space.add(laws.cauchy_schwarz, u, v, weight, guess=True)
