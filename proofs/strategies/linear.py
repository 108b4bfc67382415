"""Exact matrices with small rational entries, built to have their property rather than filtered."""

from typing import Any

import sympy
from hypothesis import strategies as st

from symbolic.errors import InputError
from symbolic.inputs import as_count, as_exact

Size = int | st.SearchStrategy[int]


def rationals(low: Any = -3, high: Any = 3, *, max_denominator: int = 4) -> st.SearchStrategy[Any]:
    """SymPy rationals from `low` to `high`, ends included, that shrink towards small integers."""
    low, high = as_exact(low, "low"), as_exact(high, "high")
    if not (low.is_Rational and high.is_Rational and low <= high):
        raise InputError(f"low and high must be rationals in rising order, not {low} and {high}")
    ranges = [
        (denominator, int(sympy.ceiling(low * denominator)), int(sympy.floor(high * denominator)))
        for denominator in range(1, as_count(max_denominator, "max_denominator") + 1)
    ]
    choices = [
        st.builds(sympy.Rational, st.integers(first, last), st.just(denominator))
        for denominator, first, last in ranges
        if first <= last
    ]
    if not choices:
        raise InputError(
            f"max_denominator must allow a fraction from {low} to {high}, not be {max_denominator}"
        )
    return st.one_of(choices)


def sizes(size: Size, name: str = "size") -> st.SearchStrategy[int]:
    return size if isinstance(size, st.SearchStrategy) else st.just(as_count(size, name))


def matrices(
    size: Size, columns: Size | None = None, *, entries: st.SearchStrategy[Any] | None = None
) -> st.SearchStrategy[Any]:
    """Matrices of `size` rows, square unless `columns` is given. A size may be a strategy."""
    elements = rationals() if entries is None else entries

    def filled(shape: tuple[int, int]) -> st.SearchStrategy[Any]:
        count = shape[0] * shape[1]
        lists = st.lists(elements, min_size=count, max_size=count)
        return lists.map(lambda values: sympy.Matrix(*shape, values))

    if columns is None:
        return sizes(size).flatmap(lambda n: filled((n, n)))
    return st.tuples(sizes(size), sizes(columns, "columns")).flatmap(filled)


def skew_matrices(size: Size) -> st.SearchStrategy[Any]:
    """Matrices with M' = -M."""
    return matrices(size).map(lambda M: M.upper_triangular(1) - M.upper_triangular(1).T)


def _with_diagonal(M: Any, diagonal: Any) -> Any:
    return M + sympy.diag(*(diagonal(i) - M[i, i] for i in range(M.rows)))


def _lower_triangles(size: Size) -> st.SearchStrategy[Any]:
    """Lower triangular matrices with a positive diagonal."""
    return matrices(size, entries=rationals(-1, 1, max_denominator=2)).map(
        lambda M: _with_diagonal(M.lower_triangular(), lambda i: 1 + M[i, i] / 2)
    )


def positive_definite_matrices(size: Size) -> st.SearchStrategy[Any]:
    """Symmetric positive definite matrices, from their Cholesky factors."""
    return _lower_triangles(size).map(lambda L: L * L.T)


def invertible_matrices(size: Size) -> st.SearchStrategy[Any]:
    """Matrices with a nonzero determinant of either sign, from their LU factors."""

    def of_size(n: int) -> st.SearchStrategy[Any]:
        return st.builds(
            lambda L, U, order, signs: (L * sympy.diag(*signs) * U.T)[order, :],
            _lower_triangles(n),
            _lower_triangles(n),
            st.permutations(range(n)),
            st.lists(st.sampled_from([1, -1]), min_size=n, max_size=n),
        )

    return sizes(size).flatmap(of_size)


def stable_matrices(size: Size) -> st.SearchStrategy[Any]:
    """Hurwitz matrices, with real, repeated, defective and complex eigenvalues among them.

    (S - Q) P, with S skew and Q and P positive definite, has the Lyapunov function x'Px. Its
    eigenvalues rarely coincide, so triangular matrices are drawn as well.
    """

    def of_size(n: int) -> st.SearchStrategy[Any]:
        triangular = matrices(n).map(
            lambda M: _with_diagonal(M.lower_triangular(), lambda i: -1 - abs(M[i, i]) // 2)
        )
        definite = positive_definite_matrices(n)
        general = st.builds(lambda S, Q, P: (S - Q) * P, skew_matrices(n), definite, definite)
        return triangular | general

    return sizes(size).flatmap(of_size)


def metzler_matrices(size: Size, *, stable: bool = False) -> st.SearchStrategy[Any]:
    """Matrices with no negative entry off the diagonal. Stable ones are compartmental."""

    def metzler(M: Any) -> Any:
        flows = _with_diagonal(M.applyfunc(abs), lambda _: 0)
        if stable:
            return _with_diagonal(flows, lambda i: -sum(flows[:, i]) - (abs(M[i, i]) or 1))
        return _with_diagonal(flows, lambda i: M[i, i])

    return matrices(size).map(metzler)
