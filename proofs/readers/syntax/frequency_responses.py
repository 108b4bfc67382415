"""Transfer functions as terms: their poles, and their gain along the imaginary axis."""

from proofs.kernel.fractions import fraction_in, normal
from proofs.kernel.logic import FALSE, both
from proofs.kernel.matrices import Matrix, has_stable_roots
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import IMAGINARY, Term, add


def is_stable_and_proper(G: Matrix, s: Term, *, discrete: bool = False) -> Term:
    parts = []
    for above, below in (fraction_in(entry, s) for entry in G):
        monic = [normal(c / below[-1]) for c in reversed(below)]
        parts += [FALSE] * (len(above) > len(below))
        parts += [has_stable_roots(monic, discrete=discrete)] if below[1:] else []
    return both(*parts)


def in_continuous_time(G: Matrix, z: Term) -> Matrix:
    """With the unit circle taken to the imaginary axis."""
    return G.map(lambda entry: normal(substitute(entry, {z: (1 + z) / (1 - z)})))


def mirrored(term: Term, s: Term) -> Term:
    return substitute(term, {s: -s})


def on_the_axis(even: list[Term]) -> list[Term]:
    """The coefficients of an even polynomial at s = I*w, in w^2 and from the constant up."""
    return [normal(c * IMAGINARY ** (2 * k)) for k, c in enumerate(even[::2])]


def polynomial(coefficients: list[Term], x: Term) -> Term:
    return add(*(c * x**k for k, c in enumerate(coefficients)))
