"""The members of a multiset of roots, and which of them each printed number stands for."""

from hashlib import sha256

from proofs.errors import OutOfReach
from proofs.kernel.fractions import coefficients_of, normal
from proofs.kernel.logic import given
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import ball_at, truth_at
from proofs.kernel.rewriting import fresh
from proofs.kernel.ring import atoms_of, rational_function
from proofs.kernel.sorts import MULTISET
from proofs.kernel.term import ONE, Term, sqrt, subterms, symbol
from proofs.readers.syntax.enclosed import enclosed
from proofs.readers.syntax.frequency_responses import polynomial
from proofs.readers.syntax.printed import Printed


def is_multiset(value: object) -> bool:
    return isinstance(value, Term) and value.sort is MULTISET


def members(multiset: Term, *, numerically: bool = False) -> list[Term]:
    """In no stated order: in square roots where the factors allow it, and otherwise enclosed."""
    if not multiset.free and len(atoms_of(*multiset.args)) > 2 * len(multiset.args) + 2:
        # So many constants would make the polynomial too long to factor.
        found = _roots(list(reversed(multiset.args)), numerically)
        return [given(root, *conditions_of(multiset)) for root in found]
    x = fresh(symbol("x", "complex"), multiset)
    whole, power = rational_function(polynomial([*reversed(multiset.args), ONE], x), x)
    found = []
    for factor, count in whole.above.factor()[1]:
        *lower, top = coefficients_of(factor, power)
        found += _roots([normal(c / top) for c in lower], numerically) * int(count)
    return [given(root, *conditions_of(multiset)) for root in found]


def _roots(lower: list[Term], numerically: bool) -> list[Term]:
    from numeric.system_enclosures import polynomial_roots

    if len(lower) < 2:
        return [-c for c in lower]
    if len(lower) == 2 and not numerically:
        half = sqrt(normal(lower[1] ** 2 - 4 * lower[0])) / 2
        return [-lower[1] / 2 + half, -lower[1] / 2 - half]
    label = _fingerprint(*lower)
    try:
        return enclosed(f"roots#{label}", lambda rows: polynomial_roots(rows[0]), [[*lower, ONE]])
    except OutOfReach:
        if len(lower) == 2:
            return _roots(lower, numerically=False)
        raise OutOfReach("the roots are beyond square roots, and could not be enclosed") from None


def _fingerprint(*terms: Term) -> str:
    """A name that only the same terms get. Written out, they could be exponentially long."""
    places = {part: k for k, part in enumerate(subterms(*terms))}
    graph = [(p.op, p.data, [places[arg] for arg in p.args]) for p in places]
    return sha256(repr((graph, [places[term] for term in terms])).encode()).hexdigest()[:16]


def paired(multiset: Term, printed: list[Printed]) -> list[Term]:
    """The members, in an order in which all fit their digits if there is one."""
    from scipy.optimize import linear_sum_assignment

    if multiset.free:
        raise OutOfReach("roots that depend on a symbol are not compared with printed digits")
    roots = members(multiset, numerically=True)
    fits = [[truth_at(digits.admits(root), {}) for root in roots] for digits in printed]

    def cost(i: int, j: int) -> float:
        """One misfit outweighs all doubts, and one doubt all distances."""
        distance = min(1e300, float(abs(ball_at(roots[j] - printed[i].term, {})).mid()))
        weight = {True: 0, None: 1, False: len(roots) + 1}[fits[i][j]]
        return weight + distance / (1 + distance) / (len(roots) + 1)

    places = range(len(roots))
    _, order = linear_sum_assignment([[cost(i, j) for j in places] for i in places])
    chosen = [fits[i][j] for i, j in enumerate(order)]
    if None in chosen and False not in chosen:
        raise OutOfReach("a root cannot be told from the edge of its printed digits")
    return [roots[j] for j in order]
