"""Calling an engine from a claim, and keeping from it what SymPy would misjudge."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy

from proofs.errors import OutOfReach
from proofs.evidence import Certified, Measured
from proofs.kernel import logic
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.conversion import SympyWriter
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.matrices import Matrix
from proofs.kernel.obligations import conditions_of, may_not_exist
from proofs.kernel.points import ball_at, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.sorts import SCALAR
from proofs.kernel.term import INFINITY, Smooth, Term, add, contains, infinite_sign, subterms
from proofs.readers.syntax import values
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.defining_equations import CHECKS, Call
from proofs.readers.syntax.derivations import Backed, Contract, contract_of, derivations
from proofs.readers.syntax.inventory import EngineCall
from proofs.readers.syntax.python_values import from_python, writer_for, written
from proofs.readers.syntax.values import AnySize, Value, entrywise, scalars_of
from symbolic.errors import InputError, LemmataError, NoClosedForm

_OPAQUE = (ops.GIVEN, ops.SPECIAL)


class NoFormula(OutOfReach):
    """The engine found no closed form."""


def derived(context: Context, name: str, args: list[Value]) -> Value:
    """Ask an engine. The poles of the arguments carry over."""
    if not all(entry.plain for arg in args for entry in scalars_of(arg)):
        if name == "expm":
            return values.value_of(mt.EXPM(values.term_of(args[0])))
        what = "matrices of unspecified size" if AnySize in map(type, args) else "unknown functions"
        raise OutOfReach(f"{name} is not derived for {what}")
    if any(may_not_exist(p) for arg in args for p in subterms(*scalars_of(arg))):
        raise OutOfReach(
            f"{name} cannot take a limit, a series or an improper integral: put its value in"
        )
    domain = Domain.of(*context.inventory.facts)
    try:
        value, *backing = _answer(context, name, args, domain)
    except (InputError, NoFormula) as error:
        # The user wrote a bound variable without its primes.
        error.args = (str(error).replace("\u2032", ""),)
        raise
    conditions = tuple(conditions_of(*scalars_of(value)))

    def again(*others: Matrix) -> Matrix:
        found = _answer(context, name, list(map(values.collapsed, others)), domain)[0]
        return _as_matrix(found)

    def check() -> tuple[Term | None, list[Term]]:
        matrices = [list(map(_as_matrix, group)) for group in (args, [value], backing)]
        call = Call(matrices[0], matrices[1][0], matrices[2], again, domain.assuming(*conditions))
        with suppress(InputError, OutOfReach):
            return CHECKS[name](call), call.roaming
        return None, []

    context.inventory.calls.append(EngineCall(name, conditions, check if name in CHECKS else None))
    return value


def _as_matrix(value: Value) -> Matrix:
    return Matrix(((value,),)) if isinstance(value, Term) else values.as_matrix(value, "an engine")


def _answer(context: Context, name: str, args: list[Value], domain: Domain) -> list[Value]:
    """The value, and after it whatever the engine gave to back it."""
    contract, entries = contract_of(name), [scalars_of(arg) for arg in args]
    for variable in _at(contract.varied + contract.roaming, entries):
        if variable.op is ops.SYMBOL and (variable.integer or not variable.real):
            raise InputError(f"{name} varies {variable!r}, which must be declared real")
    writer = _guarded_writer(domain, contract, entries)
    try:
        guarded = [written(arg, writer) for arg in args]
    except (TypeError, ValueError) as error:
        raise OutOfReach(f"SymPy cannot take the arguments of {name}: {error}") from None
    try:
        result = _engine_result(name, *guarded)
    except NoClosedForm as error:
        raise NoFormula(str(error)) from None
    except LemmataError:
        # A numerical routine needs the numbers themselves, and says how far it can be trusted.
        result = _engine_result(name, *(written(arg, writer_for(context)) for arg in args))
        if not isinstance(result, Certified | Measured):
            raise
    conditions = list(_conditions(contract, entries))
    parts = (result.value, *result.backing) if isinstance(result, Backed) else (result,)
    value, *backing = (from_python(context, name, part, writer.meanings) for part in parts)
    return [entrywise(value, lambda entry: logic.given(entry, *conditions)), *backing]


def _at(positions: tuple[int, ...], entries: list[list[Term]]) -> list[Term]:
    return [entry for k, line in enumerate(entries) if k in positions for entry in line]


def _conditions(contract: Contract, entries: list[list[Term]]) -> Iterator[Term]:
    for position, line in enumerate(entries):
        needed = conditions_of(*line)
        # SymPy takes the sides of an inequality to be real, so that x < y or x >= y.
        ordered = (
            part
            for part in subterms(*line, enter_binders=False)
            if part.op in (ops.LESS, ops.AT_MOST)
        )
        needed += [logic.is_real(side) for part in ordered for side in part.args if not side.real]
        if contract.real:
            needed += [logic.is_real(x) for x in line if not x.real and not infinite_sign(x)]
        if position in contract.functions:
            varied = _at(contract.varied, entries)
            slopes = (derivative(f, x, anywhere=True) for f in line for x in varied)
            needed += conditions_of(*slopes)
            if contract.evaluated_at is not None:
                row, state = (entries[k] for k in contract.evaluated_at)
                output = add(*(c * x for c, x in zip(row, state, strict=True)))
                point = dict.fromkeys(_at(contract.roaming, entries), output)
                needed = [substitute(condition, point) for condition in needed]
        yield from (c for c in needed if c.free.isdisjoint(_at(contract.bound, entries)))


def _guarded_writer(domain: Domain, contract: Contract, entries: list[list[Term]]) -> SympyWriter:
    roaming = _at(contract.roaming, entries)
    writer = SympyWriter(lambda s: {} if s in roaming else domain.sympy_assumptions(s))
    terms = [entry for line in entries for entry in line]
    seen: set[Term] = set()
    for term in terms:
        _hide_constants(term, writer, seen)
    for term in _hard_to_conjugate(terms, domain) if contract.conjugates else ():
        writer.hide(term, {"real" if term.real else "complex": True})
    return writer


def _hard_to_conjugate(terms: list[Term], domain: Domain) -> Iterator[Term]:
    """The parts, such as sqrt(a) or im(z), whose conjugate is not had by turning I into -I."""
    waiting, seen = list(terms), set()
    while waiting:
        if (term := waiting.pop()) in seen or not term.args:
            continue
        seen.add(term)
        whole_power = term.op is ops.POWER and term.args[1].integer
        if whole_power or (
            term.op.smooth <= Smooth.MEROMORPHIC
            and term.op not in _OPAQUE
            and term.op.gives is SCALAR
        ):
            waiting += term.args
        elif term.op is ops.GIVEN:
            waiting.append(term.args[0])
        elif not all(
            part.real or values.is_statement(part) or domain.encloser.interval(part) is not None
            for part in subterms(term)
        ):
            yield term


def _hide_constants(term: Term, writer: SympyWriter, seen: set[Term]) -> None:
    """SymPy gets a symbol for each constant that it would judge by floats."""
    if term in seen:
        return
    seen.add(term)
    if not term.free and not values.is_statement(term) and _is_delicate(term):
        value = ball_at(term, {}, 1_024)
        kind = "real" if term.real or value.imag.is_zero() else "complex"
        if kind == "real" and (value.real > 0 or value.real < 0):
            kind = "positive" if value.real > 0 else "negative"
        writer.hide(term, {kind: True})
    elif not term.free and values.is_statement(term):
        if (truth := truth_at(term, {})) is None:
            raise OutOfReach("a condition inside an engine's argument could not be decided")
        writer.fix(term, sympy.true if truth else sympy.false)
    else:
        for arg in term.args:
            _hide_constants(arg, writer, seen)


def _is_delicate(constant: Term) -> bool:
    """Whether a few floating-point digits could get its sign wrong, or a step in it."""
    if contains(constant, *ops.BINDERS):
        return True
    if INFINITY in subterms(constant) or contains(constant, ops.BALL):
        return False
    if contains(constant, ops.FLOOR, ops.SIGN, ops.MAX, ops.MIN):
        return True
    for part in subterms(constant):
        if part.op is not ops.NUMBER and not values.is_statement(part):
            rough = ball_at(part, {}, 24)
            if not rough.is_finite() or (rough.contains(0) and not rough.is_zero()):
                return True
    return False


@lru_cache(maxsize=256)
def _engine_result(name: str, *args: Any) -> Any:
    return derivations()[name](*(sympy.Matrix(a) if a.is_Matrix else a for a in args))
