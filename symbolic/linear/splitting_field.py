"""The field of a system's entries, with the transform variable and room for square roots."""

from collections.abc import Iterable, Iterator

import sympy

from symbolic.algebra.field import FunctionField, Polynomial, Ratio, is_surd


class SplittingField(FunctionField):
    """A field with i, and with room for `radicals` more square roots.

    Variable 0 is the transform variable. The radicals follow, newest first, so that dividing by
    r**2 - square in lexicographic order removes the powers of r.
    """

    order = "lex"

    def __init__(
        self, expressions: Iterable[sympy.Expr], radicals: int = 0, whole: Iterable[sympy.Expr] = ()
    ) -> None:
        self._vacant = radicals
        super().__init__(expressions, whole)
        self.imaginary = self._vacant
        for surd in self._surds:
            self._known[surd] = self.radical(self.ring.constant(int(surd**2)))

    def _arranged(self, variables: list[sympy.Expr]) -> list[sympy.Expr]:
        # Radicals are cleared from denominators, which would give 1/(a + sqrt(2)) a false pole.
        is_numeric = not any(variable.free_symbols for variable in variables)
        self._surds = [sympy.I, *(v for v in variables if is_numeric and is_surd(v))]
        self._vacant += len(self._surds)
        plain = [variable for variable in variables if variable not in self._surds]
        return [sympy.Dummy("z"), *[sympy.S.One] * self._vacant, *plain]

    def _powers(self, factor: sympy.Expr) -> Iterator[tuple[sympy.Expr, int]]:
        for base, power in super()._powers(factor):
            has_complex_pole = power < 0 and base.has(sympy.I) and base.free_symbols
            yield (factor, 1) if has_complex_pole else (base, power)

    def radical(self, square: Polynomial) -> Ratio:
        """The square root of a polynomial, as a variable."""
        for index, known in self.squares.items():
            if known == square:
                return self.variable(index)
        index, self._vacant = self._vacant, self._vacant - 1
        assert index > 0
        self.meanings[index] = sympy.sqrt(self.expanded(square))
        self.squares[index] = square
        return self.variable(index)

    def is_number(self, ratio: Ratio) -> bool:
        """Whether no symbol occurs in the ratio."""
        return all(
            degree <= 0 or not meaning.free_symbols
            for polynomial in (ratio.above, *(self.factors[k] for k in ratio.below))
            for degree, meaning in zip(polynomial.degrees(), self.meanings, strict=True)
        )


Field = SplittingField  # Its released name.
