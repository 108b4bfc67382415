"""The values of a comparison's sides, in words that a reader can check."""

from decimal import Context, Decimal, localcontext

from flint import acb, arb, ctx, fmpq

from numeric.operators import as_ball
from numeric.rationals import exact_value
from proofs.kernel.points import Evaluator, Point, ball_at, truth_at
from proofs.kernel.term import Term, infinite_sign
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.printed import Digits, Printed

_USUAL_DIGITS = 12
_MOST_DIGITS = 70
_BITS = 400


def _decimal(value: fmpq, digits: int) -> Decimal:
    with localcontext(prec=digits, Emax=10**9, Emin=-(10**9)):
        return Decimal(str(value.p)) / Decimal(str(value.q))


def _real_text(value: arb, digits: int) -> str:
    if not value.is_finite():
        return "unknown"
    if value.contains(0):
        return "0" if value.rad() < 1e-50 else f"0 ± {float(value.rad()):.1g}"
    text = value.str(digits, radius=False)
    return text.partition(".")[0] if value.is_integer() and "e" not in text else text


def value_text(term: Term, point: Point, digits: int = _USUAL_DIGITS) -> str:
    """Exact where that is short, and otherwise only digits that are right."""
    if sign := infinite_sign(term):
        return "inf" if sign > 0 else "-inf"
    with ctx.workprec(_BITS):
        value = Evaluator(point).value(term)
        if isinstance(value, fmpq) and value.height_bits() < 40:
            return str(value)
        return _ball_text(as_ball(value), digits)


def _ball_text(value: acb, digits: int) -> str:
    real, imaginary = (_real_text(part, digits) for part in (value.real, value.imag))
    if imaginary in ("0", "unknown"):
        return real
    return f"{imaginary}*I" if real == "0" else f"{real} + {imaginary}*I".replace("+ -", "- ")


def failing_link(links: list[Link], point: Point) -> Link | None:
    """The first comparison of the statement that is false at the point."""
    truths = [(link, truth_at(link.statement, point, (_BITS, 4_096))) for link in links[:2_500]]
    for wanted in (False, None):
        for link, truth in truths:
            if truth is wanted:
                return link
    return None


def both_sides(link: Link, point: Point) -> dict[str, str]:
    """With as many digits as it takes to tell the sides apart."""
    for digits in (_USUAL_DIGITS, 24, 40, _MOST_DIGITS):
        left, right = (value_text(side, point, digits) for side in (link.left, link.right))
        if left != right:
            break
    else:
        left, right = (value_text(side, point) for side in (link.left, link.right))
    if link.printed is not None:
        right = printed_text(link.printed)
    sides = {"left": right, "right": left} if link.printed_first else {"left": left, "right": right}
    if (
        link.printed
        or "0" in (left, right)
        or infinite_sign(link.left)
        or infinite_sign(link.right)
    ):
        return sides
    gap = link.left - link.right
    tiny = 0 < abs(ball_at(gap, point, _BITS)) < 1e-8
    return sides | {"difference": value_text(gap, point, 3)} if tiny else sides


def _digits_text(digits: Digits) -> str:
    count = significant_digits(digits)
    places = _decimal(digits.unit, 1).adjusted()
    last = Decimal(1).scaleb(places)
    return f"{_decimal(digits.value, count + 4).quantize(last, context=_wide(count)):g}"


def _wide(count: int) -> Context:
    return Context(prec=count + 10, Emax=10**9, Emin=-(10**9))


def printed_text(printed: Printed) -> str:
    parts = [
        _digits_text(d) + suffix
        for d, suffix in ((printed.real, ""), (printed.imaginary, "*I"))
        if d
    ]
    return " + ".join(parts).replace("+ -", "- ")


def significant_digits(digits: Digits) -> int:
    return len(abs(digits.value / digits.unit).floor().str())


def true_value_text(link: Link, point: Point) -> str:
    """A few digits more than were printed."""
    assert link.printed is not None
    printed = max(significant_digits(d) for d in (link.printed.real, link.printed.imaginary) if d)
    return value_text(link.left, point, min(max(printed + 4, 8), _MOST_DIGITS))


def agreeing_digits(link: Link, point: Point) -> int:
    """How many leading digits are the true value's, rounded or truncated."""
    assert link.printed is not None
    with ctx.workprec(_BITS):
        true = as_ball(Evaluator(point).value(link.left))
        parts = ((link.printed.real, true.real), (link.printed.imaginary, true.imag))
        return min(_agreeing(digits, part) for digits, part in parts if digits)


def _agreeing(digits: Digits, true: arb) -> int:
    count = significant_digits(digits)
    for dropped in range(count):
        unit = digits.unit * 10**dropped
        kept = abs(digits.value / unit).floor()
        scaled = true / arb(unit) * (-1 if digits.value < 0 else 1)
        if not (scaled < arb(kept) - (0 if dropped else 0.5) or scaled >= kept + 1):
            return count - dropped
    return 0


def reprinted(link: Link, point: Point) -> Printed | None:
    """The true value, rounded to the places of the printed one."""
    assert link.printed is not None
    with ctx.workprec(_BITS):
        true = as_ball(Evaluator(point).value(link.left))
    if not true.is_finite() or not abs(true) < 1e300:
        return None

    def rounded(digits: Digits | None, part: arb) -> Digits | None:
        if digits is None:
            return None
        exact = exact_value(part.mid()) if abs(part) > 1e-300 else fmpq(0)
        unit = digits.unit
        # A value of another size keeps the number of digits, not their places.
        while exact != 0 and abs(exact) / unit > 10 ** (significant_digits(digits) + 4):
            unit *= 10
        return Digits((exact / unit + fmpq(1, 2)).floor() * unit, unit)

    return Printed(
        rounded(link.printed.real, true.real), rounded(link.printed.imaginary, true.imag)
    )
