"""Theorems, and the one way to make them: a certificate that passes its check."""

import weakref
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, NoReturn, Protocol

from proofs.errors import OutOfReach
from proofs.kernel.domain import Domain
from proofs.kernel.logic import TRUE
from proofs.kernel.obligations import (
    CONVERGES,
    EVALUATES,
    conditions_of,
    existence_of,
    listed_conditions,
)
from proofs.kernel.printing import brief
from proofs.kernel.regularity import reality_conditions
from proofs.kernel.term import Term

_MAX_STEPS = 60

#: A sentence with `{}` for each of the values that follow it. It is written out only if shown.
Remark = tuple[Any, ...]


class Rejected(OutOfReach):
    """A certificate does not show what it was handed in for."""


class Theorem:
    """`statement` is true at each point of `domain` at which it is defined.

    `trusts` names the oracles that it rests on.
    """

    statement: Term
    domain: Domain
    trusts: frozenset[str]
    methods: tuple[str, ...]
    _remark: Remark
    _parts: tuple[tuple[Remark, "Theorem"], ...]

    def __init__(self, *_: object) -> None:
        raise TypeError("only the kernel makes a theorem: hand a certificate to certify")

    def __setattr__(self, *_: object) -> NoReturn:
        raise TypeError("a theorem cannot be changed")

    @property
    def value(self) -> Term:
        """Of a theorem that evaluates an integral, sum or limit."""
        return self.statement.args[1]

    @property
    def steps(self) -> tuple[str, ...]:
        """The proof in words, with the parts of each step indented below it."""
        return tuple(_lines(self._remark, [line for part in self._parts for line in _part(*part)]))


def _part(caption: Remark, theorem: Theorem) -> Iterator[str]:
    return _lines(caption, list(theorem.steps))


def _lines(remark: Remark, below: list[str]) -> Iterator[str]:
    if remark:
        yield remark[0].format(*(brief(x) if isinstance(x, Term) else x for x in remark[1:]))
    yield from ("  " * bool(remark) + line for line in below[:_MAX_STEPS])
    if len(below) > _MAX_STEPS:
        yield f"  ... and {len(below) - _MAX_STEPS} more steps"


_made: "weakref.WeakSet[Theorem]" = weakref.WeakSet()


def is_theorem(found: Any, statement: Term, domain: Domain) -> bool:
    """Whether the kernel made it, and it says exactly this."""
    return _is_genuine(found) and found.statement is statement and found.domain == domain


def _is_genuine(found: Any) -> bool:
    return type(found) is Theorem and found in _made


class Prover(Protocol):
    """Whoever is asked for the parts of a proof. Nothing that it returns is taken on trust."""

    def prove(self, statement: Term, domain: Domain) -> Theorem | None:
        """A main part."""

    def lemma(self, statement: Term, domain: Domain) -> Theorem | None:
        """A side condition, which is worth less effort."""

    def value_of(self, binder: Term, domain: Domain) -> Theorem | None:
        """The value of an integral, sum or limit, perhaps on a smaller domain."""


class Step:
    """A check in progress: what is to be shown, and what that has come to rest on."""

    def __init__(self, statement: Term, domain: Domain, prover: Prover) -> None:
        self.statement, self.domain, self._prover = statement, domain, prover
        self.trusts: set[str] = set()
        self.provisos: list[Term] = []
        self.parts: list[tuple[Remark, Theorem]] = []
        self.remark: Remark = ()
        self.method = ""

    @cached_property
    def granted(self) -> frozenset[Term]:
        """What is true at the points that this step speaks of."""
        return frozenset(conditions_of(self.statement))

    def say(self, *remark: Any, method: str = "") -> None:
        self.remark, self.method = remark, method

    def expect(self, fact: object, otherwise: str = "the certificate does not fit") -> None:
        if not fact:
            raise Rejected(otherwise)

    def part(
        self, statement: Term, domain: Domain | None = None, *caption: Any, lemma: bool = False
    ) -> None:
        """Require a part of the proof, which is shown among its steps."""
        domain = domain or self.domain
        found = (self._prover.lemma if lemma else self._prover.prove)(statement, domain)
        self.accept(found, statement, domain, *caption)

    def accept(self, found: Any, statement: Term, domain: Domain, *caption: Any) -> None:
        self.expect(is_theorem(found, statement, domain), "a part of it was not proved")
        self.trusts |= found.trusts
        self.parts.append((caption, found))

    def holds(self, statement: Term, domain: Domain | None = None) -> bool:
        """Whether a side condition is shown to be true wherever it is defined."""
        domain = domain or self.domain
        if statement is TRUE or statement in domain.known:
            return True
        found: Any = self._prover.lemma(statement, domain)
        if shown := is_theorem(found, statement, domain):
            self.trusts |= found.trusts
        return shown

    def is_defined(self, term: Term, domain: Domain | None = None) -> bool:
        """Throughout a domain, or else at the points that this step speaks of."""
        needed = conditions_of(term)
        return all((not domain and c in self.granted) or self.holds(c, domain) for c in needed)

    def is_true(self, statement: Term, domain: Domain | None = None) -> bool:
        return self.is_defined(statement, domain) and self.holds(statement, domain)

    def is_real(self, term: Term, domain: Domain | None = None) -> bool:
        """Whether every subterm is real, where the term is defined."""
        needed = reality_conditions(term)
        return needed is not None and all(self.holds(c, domain) for c in needed)

    def value_of(
        self, binder: Term, domain: Domain | None = None, *, provisional: bool = False
    ) -> Term:
        """With `provisional`, what the value needs becomes a proviso of this step."""
        domain = domain or self.domain
        evaluated, value, provisos = self.read_value(self._prover.value_of(binder, domain), domain)
        self.provisos += provisos if provisional else ()
        self.expect(provisional or all(self.is_true(proviso, domain) for proviso in provisos))
        self.expect(evaluated is binder)
        return value

    def read_value(self, found: Any, domain: Domain) -> tuple[Term, Term, list[Term]]:
        """The binder that a theorem evaluates, its value, and what that needs beyond the domain."""
        self.expect(_is_genuine(found) and found.statement.op is EVALUATES, "no value was found")
        self.trusts |= found.trusts
        provisos = [fact for fact in found.domain.facts if fact not in domain.known]
        return found.statement.args[0], found.value, provisos


class _Reason:
    """An oracle is one that asks to be believed, under its name."""

    oracle: ClassVar[str] = ""

    def __post_init__(self) -> None:
        # A check reads a field more than once, and must see the same each time.
        for name, value in vars(self).items():
            if isinstance(value, list | Iterator | Mapping):
                vars(self)[name] = dict(value) if isinstance(value, Mapping) else tuple(value)


class Certificate(_Reason):
    """A reason for a statement."""

    def check(self, step: Step) -> None:
        """Return only if the step's statement follows."""
        raise Rejected


class Valuation(_Reason):
    """A reason for the value of an integral, sum, limit or special function."""

    def value(self, step: Step, binder: Term) -> Term:
        """A term that is defined and equal to it, wherever its listed conditions hold.

        Anything else that this needs goes into `step.provisos`.
        """
        raise Rejected


def certify(
    statement: Term, domain: Domain, certificate: Certificate, prover: Prover
) -> Theorem | None:
    """The theorem, if the certificate and the parts that it calls for pass their checks."""
    step = Step(statement, domain, prover)
    try:
        _admit(certificate, step)
        type(certificate).check(certificate, step)
    except Rejected:
        return None
    return _sealed(step, statement, domain)


def evaluate(binder: Term, domain: Domain, valuation: Valuation, prover: Prover) -> Theorem:
    """The theorem that gives a value. Raises `Rejected`, with the reason, if the check fails."""
    step = Step(CONVERGES(binder) if binder.op.binds else TRUE, domain, prover)
    _admit(valuation, step)
    # The value takes the binder's place, and with it that of whatever has to exist inside.
    step.granted = frozenset(listed_conditions(step.statement))
    inside = existence_of(*binder.args[2 * binder.op.binds :])
    step.expect(all(map(step.holds, inside)), "one of its limits was not shown to exist")
    value = type(valuation).value(valuation, step, binder)
    return _sealed(step, EVALUATES(binder, value), domain.assuming(*step.provisos))


def _admit(certificate: _Reason, step: Step) -> None:
    home = type(certificate).__module__
    named_oracle = home.startswith("proofs.oracles.") and certificate.oracle
    step.expect(named_oracle or home.startswith("proofs.kernel."), "the kernel has no such rule")
    step.trusts.update([certificate.oracle] if named_oracle else ())


def _sealed(step: Step, statement: Term, domain: Domain) -> Theorem:
    methods = (step.method, *(name for _, part in step.parts for name in part.methods))
    theorem = object.__new__(Theorem)
    vars(theorem).update(
        statement=statement,
        domain=domain,
        trusts=frozenset(step.trusts),
        methods=tuple(name for name in dict.fromkeys(methods) if name),
        _remark=step.remark,
        _parts=tuple(step.parts),
    )
    _made.add(theorem)
    return theorem
