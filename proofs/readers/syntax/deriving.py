"""The closed form of an expression in the claims language."""

from contextlib import suppress
from typing import Any

import sympy

from proofs.audit import Audit
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.conversion import SympyWriter, term_of
from proofs.kernel.ledger import Ledger
from proofs.kernel.logic import TRUE, at_most, choose, negate
from proofs.kernel.sorts import SCALAR
from proofs.kernel.term import ONE, ZERO, Term, subterms
from proofs.kernel.theorems import Step
from proofs.provers.closed_forms import Expansion
from proofs.provers.session import PRECISION, Session
from proofs.readers.syntax import values
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.elaborating import Elaborator
from proofs.readers.syntax.functions import listed
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.names import NameChecker
from proofs.readers.syntax.presentation import presented
from proofs.readers.syntax.print_order import variable_of
from proofs.readers.syntax.problem import assume, assumptions_of
from proofs.readers.syntax.python_values import writer_for, written
from proofs.readers.syntax.scope import Scope, located
from proofs.readers.syntax.spectra import is_multiset
from proofs.readers.syntax.values import Value
from symbolic.conditional import Conditional
from symbolic.conversions import to_rational
from symbolic.errors import InputError
from symbolic.linear.elementary import elementary_form
from symbolic.precision import working_precision

#: Of a number that has no formula, and was enclosed.
COMPUTED_DIGITS = 61
_WORKING_DIGITS = 80


def derive(expression: str, audit: Audit, *, for_print: bool = False) -> Conditional:
    """An expression as a SymPy object, with the conditions under which it is defined.

    An integral, sum or limit is replaced by a closed form only when that has been verified.
    `for_print` writes special functions out, which suits a reader and not floating point.
    """
    scope = Scope(audit)
    with located(audit.name), working_precision(PRECISION):
        node = scope.parse(expression)
        NameChecker(scope).tree(node)
        context = Elaborator(scope, Inventory())
        for assumption in assumptions_of(context):
            assume(context, assumption)
        try:
            found = _closed_form(context, context.value(node), for_print)
        except OutOfReach as error:
            raise InputError(f"there is no closed form: {error}") from None
    if not for_print:
        return found
    value = found.value
    if (node.kind, node.value) == ("call", "series") and value.is_Add:
        value = sympy.Add(*map(presented, value.args))
    else:
        value = presented(value)
    shown = (presented(c) for c in found.conditions if not _is_plain_to_see(c, found.value))
    return Conditional(value, tuple(c for c in dict.fromkeys(shown) if c is not sympy.true))


def _is_plain_to_see(condition: sympy.Basic, value: Any) -> bool:
    """Whether it says that s or z is not at a pole of the transfer function."""
    if not isinstance(condition, sympy.Ne) or not variable_of(gap := condition.lhs - condition.rhs):
        return False
    divisors = (power.base for power in presented(value).atoms(sympy.Pow) if power.exp.is_negative)
    quotient = sympy.denom(sympy.cancel(sympy.Mul(*divisors) ** 2 / gap))
    return bool(quotient.is_number or quotient.is_positive)


def _closed_form(context: Context, value: Value, for_print: bool) -> Conditional:
    value = values.collapsed(listed(value, "derive")) if is_multiset(value) else value
    session, facts = Session(), tuple(context.inventory.facts)
    ledger = Ledger(facts, tuple(values.scalars_of(value)))
    expansion = Expansion(session.goal(TRUE, ledger.domain), *ledger.statements, keep_specials=True)
    value, provisos = values.entrywise(value, expansion.of), expansion.provisos
    step = Step(TRUE, ledger.domain, session.sparingly())
    writer = writer_for(context)
    for part in subterms(*values.scalars_of(value), *ledger.domain.facts, enter_binders=False):
        # SymPy has no scalar made of matrices, so a form or a trace goes by its text.
        if (
            part.sort is SCALAR
            and part.op is not ops.VALUE_OF
            and any(x.sort.shape for x in part.args)
        ):
            writer.fix(part, name := sympy.Symbol(repr(part), real=part.real or None))
            writer.meanings[name] = part
    for part in subterms(*values.scalars_of(value)):
        if part.op is ops.BALL:
            writer.fix(part, _middle(part))
        elif for_print and part.op is ops.CHOICE:
            _write_choice(part, writer, step)
        elif for_print and part.op is ops.MAX:
            _write_maximum(part, writer, step)
    try:
        form = written(value, writer)
    except TypeError as error:
        raise OutOfReach(f"SymPy cannot hold it ({error})") from None
    if for_print:
        elementary = elementary_form(form)
        sums = elementary.value.atoms(sympy.RootSum)
        if all(total.poly.domain.is_Numerical for total in sums):
            form = elementary.value.xreplace({total: _in_decimals(total) for total in sums})
            form = _with_real_roots(form, writer, step)
            provisos += [term_of(c, writer.meanings) for c in elementary.conditions]
    ledger = Ledger(facts, ledger.statements, tuple(provisos))
    needed = ledger.unproved(Step(TRUE, ledger.domain, session.sparingly()))
    if any(not condition.free for condition in needed):
        raise InputError(f"the expression is not defined: it needs {needed[0]!r}")
    digits = {x: sympy.Float(x, COMPUTED_DIGITS) for x in form.atoms(sympy.Float)}
    return Conditional(form.xreplace(digits), tuple(map(writer.write, needed)))


def _in_decimals(total: sympy.RootSum) -> sympy.Expr:
    """Modes whose poles are numbers beyond square roots, in real form."""
    symbols = total.fun.free_symbols
    real = not total.has(sympy.I) and all(x.is_real for x in symbols)
    terms = []
    for root in total.poly.nroots(_WORKING_DIGITS, maxsteps=500):
        if not real or sympy.im(root) >= 0:
            mode = total.fun(root).replace(
                lambda x: x.is_number and bool(x.args), lambda x: x.evalf(_WORKING_DIGITS).expand()
            )
            paired = real and sympy.im(root) > 0
            terms.append(2 * sympy.re(mode.expand()) if paired else mode)
    return sympy.collect(sympy.Add(*terms), sympy.Add(*terms).atoms(sympy.exp))


def _middle(constant: Term) -> sympy.Float:
    """Of a ball that is far narrower than any digits that are shown."""
    _, lower, upper = constant.data
    if (upper - lower) * 10**_WORKING_DIGITS > max(1, abs(lower)):
        raise OutOfReach("it uses a number that was computed, not derived")
    return sympy.Float(to_rational((lower + upper) / 2), _WORKING_DIGITS)


def _write_choice(choice: Term, writer: SympyWriter, step: Step) -> None:
    condition, then, otherwise = choice.args
    if step.holds(condition) or step.holds(negate(condition)):
        writer.fix(choice, writer.write(then if step.holds(condition) else otherwise))
    elif (then, otherwise) == (ONE, ZERO) and condition.op in (ops.AT_MOST, ops.EQUAL):
        sides = list(map(writer.write, condition.args))
        pulse = condition.op is ops.EQUAL
        writer.fix(
            choice,
            sympy.KroneckerDelta(*sides) if pulse else sympy.Heaviside(sides[1] - sides[0], 1),
        )


def _write_maximum(maximum: Term, writer: SympyWriter, step: Step) -> None:
    for a, b in (maximum.args, maximum.args[::-1]):
        if step.holds(at_most(b, a)):
            writer.fix(maximum, writer.write(a))
        elif b.op is ops.CHOICE and step.holds(at_most(b.args[2], a)):
            condition, then, _ = b.args
            if step.holds(at_most(a, then), step.domain.assuming(condition)):
                writer.fix(maximum, writer.write(choose(condition, then, a)))


def _with_real_roots(form: Any, writer: SympyWriter, step: Step) -> Any:
    """With sinh for the sine of what the assumptions make imaginary."""
    turned = {}
    for root in form.atoms(sympy.Pow):
        if root.exp.is_Rational and root.exp.q == 2 and root.free_symbols:
            with suppress(OutOfReach):
                if step.holds(at_most(term_of(root.base, writer.meanings), ZERO)):
                    turned[root] = sympy.I**root.exp.p * (-root.base) ** root.exp
    return form.xreplace(turned)
