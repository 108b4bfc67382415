"""The entire functions in which closed forms stay right when eigenvalues meet or vanish."""

from collections.abc import Sequence
from math import factorial
from typing import Any, ClassVar

import mpmath
import sympy

from symbolic.errors import InputError
from symbolic.linear import balls, modes
from symbolic.linear.impulse_responses import Signal
from symbolic.linear.latex import latex_of_signals
from symbolic.linear.modes import Mode, Modes
from symbolic.linear.roots import NotElementary
from symbolic.linear.splitting_field import SplittingField

_ZERO, _ONE = sympy.S.Zero, sympy.S.One


class ExpFunction(sympy.Function):
    """An entry of the exponential of a matrix that is polynomial in the arguments.

    Each is one `Signal` at time 1, or the integral from 0 to 1 of the product of two.
    """

    claims_name: ClassVar[str]
    #: The arguments are this many lists of equal length, one after the other.
    lists: ClassVar[int]

    @classmethod
    def signals(cls, args: Sequence[Any]) -> tuple[Signal, ...]:
        """The signals that these arguments describe."""
        raise NotImplementedError

    @classmethod
    def _split(cls, args: Sequence[Any]) -> list[tuple[Any, ...]]:
        size, rest = divmod(len(args), cls.lists)
        if rest or not size:
            wanted = f"a multiple of {cls.lists} arguments" if rest else "some arguments"
            raise InputError(f"{cls.claims_name} takes {wanted}, not {len(args)}")
        return [tuple(args[k * size : (k + 1) * size]) for k in range(cls.lists)]

    @classmethod
    def eval(cls, *args: sympy.Expr) -> sympy.Expr | None:
        for argument in args:
            if not isinstance(argument, sympy.Expr) or argument.is_Matrix:
                raise InputError(f"the arguments of {cls.claims_name} are scalars, not {argument}")
        signals = cls.signals(args)
        if sympy.nan in args:
            return sympy.nan
        if all(entry == 0 for signal in signals for entry in signal.entries):
            return _polynomial_value(signals)
        if any(all(weight == 0 for weight in signal.weights) for signal in signals):
            return _ZERO
        if any(argument.is_Float for argument in args) and all(a.is_number for a in args):
            return balls.to_precision(cls.ball, args, max(a._prec for a in args if a.is_Float))
        return None

    @classmethod
    def _should_evalf(cls, argument: sympy.Expr) -> int:
        return -1

    @classmethod
    def ball(cls, *args: Any) -> Any:
        """A rigorous enclosure, from `flint.arb` or `flint.acb` arguments."""
        return balls.signal_ball([signal.trimmed() for signal in cls.signals(args)])

    @classmethod
    def _imp_(cls, *values: Any) -> Any:
        """The hook by which `sympy.lambdify` evaluates the function, one point at a time."""
        if any(getattr(value, "ndim", 0) for value in values):
            import numpy as np

            return np.vectorize(cls._imp_)(*values)
        result = cls(
            *(sympy.sympify(value, strict=True) for value in values), evaluate=False
        )._to_mpmath(mpmath.mp.prec + 8)
        if mpmath.mp.prec > 53 or any(
            isinstance(value, mpmath.mpf | mpmath.mpc) for value in values
        ):
            return result
        return complex(result) if result.imag else float(result)

    def generator(self) -> tuple[sympy.Matrix, int, int]:
        """(M, row, column), counted from 0, such that the value is exp(M)[row, column]."""
        first, *others = (signal.trimmed() for signal in self.signals(self.args))
        F, size = sympy.Matrix(first.matrix()), len(first.entries)
        if first.is_chain and not others:
            return F, size - 1, 0
        if not others:
            # N(F) commutes with F, so the corner of this exponential is N(F)*exp(F).
            N = sympy.zeros(size)
            for weight in first.weights:
                N = N * F + weight * sympy.eye(size)
            return F.row_join(sympy.zeros(size)).col_join(N.row_join(F)), 2 * size - 1, 0
        G, count = sympy.Matrix(others[0].matrix()), len(others[0].entries)
        M = sympy.zeros(size * count + 1)
        for i in range(size):
            for j in range(count):
                M[-1, i * count + j] = first.weights[i] * others[0].weights[j]
                for k in range(size):
                    M[i * count + j, k * count + j] += F[i, k]
                for k in range(count):
                    M[i * count + j, i * count + k] += G[j, k]
        return M, size * count, 0

    def modes(self, fractions: Modes) -> list[Mode]:
        """The modes whose sum at time 1 is the value. Raises `NotElementary`."""
        first, *others = (
            [
                mode
                for part in signal.trimmed().fractions(fractions.field)
                for mode in fractions.of(part)
            ]
            for signal in self.signals(self.args)
        )
        found = modes.integral(modes.product(first, others[0])) if others else first
        return [mode._replace(power=0) for mode in found]

    def elementary(self) -> tuple[sympy.Expr, tuple[sympy.Expr, ...]] | None:
        """A form in exp, sin, cos and sqrt, and the expressions that must not vanish for it.

        None when the eigenvalues are beyond square roots.
        """
        field = SplittingField(self.args, radicals=len(self.args))
        try:
            return modes.real_form(field, self.modes(Modes(field)), _ONE)
        except NotElementary:
            return None

    def _eval_rewrite_as_exp(self, *args: sympy.Expr, **hints: Any) -> sympy.Expr:
        rebuilt = self.func(*args)
        form = rebuilt.elementary() if isinstance(rebuilt, ExpFunction) else None
        return rebuilt if form is None else form[0]

    def _eval_evalf(self, precision: int) -> sympy.Expr | None:
        if not all(argument.is_number for argument in self.args):
            return None
        return balls.to_precision(self.ball, self.args, precision)

    def _eval_is_real(self) -> bool | None:
        return True if all(argument.is_real for argument in self.args) else None

    def _eval_is_finite(self) -> bool | None:
        return True if all(argument.is_finite for argument in self.args) else None

    def _eval_conjugate(self) -> sympy.Expr:
        return self.func(*(argument.conjugate() for argument in self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = latex_of_signals([signal.trimmed() for signal in self.signals(self.args)], printer)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class ExpDifference(ExpFunction):
    """The divided difference exp[x0, ..., xk]. For distinct nodes it is the sum over i of
    exp(xi) / prod(xi - xj, j != i); where nodes meet it is the limit of that.

    >>> a, b = sympy.symbols("a b")
    >>> ExpDifference(a, b).elementary()
    (exp(a)/(a - b) - exp(b)/(a - b), (a - b,))
    >>> ExpDifference(a, b).subs(b, a)
    exp(a)
    """

    claims_name = "exp_difference"
    lists = 1
    is_positive_on_reals = True

    @classmethod
    def signals(cls, args: Sequence[Any]) -> tuple[Signal, ...]:
        [nodes] = cls._split(args)
        return (Signal(True, nodes, unit(len(nodes), -1)),)

    @classmethod
    def eval(cls, *args: sympy.Expr) -> sympy.Expr | None:
        if (value := super().eval(*args)) is not None:
            return value
        if len(set(args)) == 1:
            return sympy.exp(args[0]) / factorial(len(args) - 1)
        ordered = tuple(sorted(args, key=sympy.default_sort_key))
        return None if ordered == args else cls(*ordered, evaluate=False)

    @classmethod
    def ball(cls, *args: Any) -> Any:
        return balls.difference_ball(args, lambda nodes: balls.signal_ball(cls.signals(nodes)))

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return ExpDifference(*self.args, self.args[argindex - 1])

    def _eval_is_positive(self) -> bool | None:
        return self._eval_is_real()


class ExpResidue(ExpFunction):
    """For arguments b1..bn, c1..cn, the sum of the residues of exp(z)*N(z)/p(z), where
    N = b1*z**(n-1) + ... + bn and p = z**n + c1*z**(n-1) + ... + cn. That is the impulse response
    of N/p at time 1.

    >>> w = sympy.Symbol("w")
    >>> ExpResidue(0, 1, 0, w**2).elementary()
    (sin(w)/w, (w,))
    """

    claims_name = "exp_residue"
    lists = 2

    @classmethod
    def signals(cls, args: Sequence[Any]) -> tuple[Signal, ...]:
        numerator, denominator = cls._split(args)
        return (Signal(False, denominator, numerator),)

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        changed = _companion_derivative(self.signals(self.args)[0], argindex - 1)
        return ExpResidue(*changed.weights, *changed.entries)


class ExpDifferenceIntegral(ExpFunction):
    """For arguments u1..un, x1..xn, y1..yn, the integral from 0 to 1 of f(s)*g(s), where
    g = s**(n-1)*exp[s*y1, ..., s*yn] and f is the sum of uk*s**(k-1)*exp[s*x1, ..., s*xk].

    It stands for a sum of up to binomial(2n - 2, n - 1) divided differences.
    """

    claims_name = "exp_difference_integral"
    lists = 3

    @classmethod
    def signals(cls, args: Sequence[Any]) -> tuple[Signal, ...]:
        weights, left, right = cls._split(args)
        return Signal(True, left, weights), Signal(True, right, unit(len(right), -1))

    @classmethod
    def of(cls, left: Sequence[sympy.Expr], right: Sequence[sympy.Expr]) -> sympy.Expr:
        """The integral of the product of the two divided differences on these nodes."""
        short, long = sorted((left, right), key=len)
        padding = [_ZERO] * (len(long) - len(short))
        return cls(*unit(len(long), len(short) - 1), *short, *padding, *long)

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        weights, left, right = self._split(self.args)
        which, index = divmod(argindex - 1, len(left))
        if which == 0:
            return self.of(left[: index + 1], right)
        if which == 2:
            return self.func(*weights, 0, *left, 0, *right, right[index])
        terms = enumerate(weights[index:], index + 1)
        return sympy.Add(
            *(w * self.of((*left[:k], left[index]), right) for k, w in terms if w != 0)
        )


class ExpResidueIntegral(ExpFunction):
    """The integral from 0 to 1 of the product of two impulse responses. The arguments are those
    of one `ExpResidue` followed by those of another of the same order."""

    claims_name = "exp_residue_integral"
    lists = 4

    @classmethod
    def signals(cls, args: Sequence[Any]) -> tuple[Signal, ...]:
        lists = cls._split(args)
        return Signal(False, lists[1], lists[0]), Signal(False, lists[3], lists[2])

    @classmethod
    def of(cls, *signals: Signal) -> sympy.Expr:
        """From two signals in companion form. The shorter is multiplied by z/z to fit."""
        size = max(len(signal.entries) for signal in signals)
        lists = [part for signal in signals for part in (signal.weights, signal.entries)]
        return cls(*(value for part in lists for value in (*part, *[0] * (size - len(part)))))

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        signals = list(self.signals(self.args))
        which, index = divmod(argindex - 1, len(self.args) // 2)
        signals[which] = _companion_derivative(signals[which], index)
        return self.of(*(signal.trimmed() for signal in signals))


def unit(size: int, position: int) -> tuple[int, ...]:
    return tuple(int(k == position % size) for k in range(size))


def _polynomial_value(signals: Sequence[Signal]) -> sympy.Expr:
    """With every pole at zero, state k of a signal is s**k/k!."""
    series = [[w * _ONE / factorial(k) for k, w in enumerate(s.weights)] for s in signals]
    if len(series) == 1:
        return sympy.Add(*series[0])
    return sympy.Add(
        *(a * b / (j + k + 1) for j, a in enumerate(series[0]) for k, b in enumerate(series[1]))
    )


def _companion_derivative(signal: Signal, index: int) -> Signal:
    """The derivative of N/p in one of its 2n coefficients."""
    size = len(signal.entries)
    if index < size:
        return Signal(False, signal.entries, unit(size, index))
    p = (_ONE, *signal.entries)
    square = [
        sympy.Add(*(p[i] * p[k - i] for i in range(max(k - size, 0), min(k, size) + 1)))
        for k in range(1, 2 * size + 1)
    ]
    before = index - size + 1
    weights = [_ZERO] * before + [-w for w in signal.weights] + [_ZERO] * (size - before)
    return Signal(False, tuple(square), tuple(weights))
