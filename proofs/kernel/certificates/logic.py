"""Assumptions, evaluation, connectives, case splits and induction."""

from collections.abc import Mapping
from dataclasses import dataclass

from proofs.kernel import operators as ops
from proofs.kernel.logic import (
    COMPARISONS,
    ORDERINGS,
    at_most,
    both,
    choose,
    comparisons,
    conjuncts,
    is_inequation,
    less,
    negate,
)
from proofs.kernel.points import truth_at
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import IMAGINARY, ONE, ZERO, Term, is_whole_number, symbol, symbols_of
from proofs.kernel.theorems import Certificate, Step


class Evaluated(Certificate):
    """A statement without symbols, by exact rationals and Arb balls."""

    def check(self, step: Step) -> None:
        statement = step.statement
        step.expect(not statement.free and truth_at(statement, {}))
        if all(side.op is ops.NUMBER for c in comparisons(statement) for side in c.args):
            step.say("{} holds exactly.", statement, method="exact arithmetic")
        else:
            text = "{} holds on rigorous enclosures of its sides."
            step.say(text, statement, method="ball arithmetic")


class Evident(Certificate):
    """What is simply assumed, and what one pass of interval arithmetic shows."""

    def check(self, step: Step) -> None:
        statement, domain = step.statement, step.domain
        if statement in domain.known:
            step.say("{} is assumed.", statement, method="assumption")
        elif statement.op is ops.EQUAL and statement.args[0] is statement.args[1]:
            step.say("{}: the sides are the same expression.", statement, method="exact algebra")
        elif statement.op is not ops.EQUAL and domain.encloser.truth(statement):
            text = "{} holds on enclosures of its sides."
            step.say(text, statement, method="interval arithmetic")
        else:
            step.expect(domain.impossible_fact)
            step.say("No point meets {} here.", domain.impossible_fact)


def parts_of(statement: Term) -> list[tuple[Term, tuple[Term, ...]]]:
    """Statements that together say the same, each with what may be assumed for it."""
    op, args = statement.op, statement.args
    if op is ops.GIVEN:
        return [(args[0], ())]
    if op is ops.CHOICE:
        return [(args[1], args[:1]), (args[2], (negate(args[0]),))]
    if op in ORDERINGS:
        left, right = args
        if left.op is ops.ABS and left.args[0].real:
            statement = both(*(op(sign * left.args[0], right) for sign in (1, -1)))
        elif left.op is ops.MAX:
            statement = both(*(op(part, right) for part in left.args))
        elif right.op is ops.MIN:
            statement = both(*(op(left, part) for part in right.args))
        else:
            return []
    elif op is not ops.AND:
        return []
    return [(part, ()) for part in conjuncts(statement)]


class Parts(Certificate):
    def check(self, step: Step) -> None:
        step.expect(parts := parts_of(step.statement))
        for statement, facts in parts:
            step.part(statement, step.domain.assuming(*facts))
        if len(parts) > 1:
            step.say("Each of the {} parts holds.", len(parts))


@dataclass(frozen=True)
class Alternative(Certificate):
    """One part of an `or`, perhaps supposing that the others fail; or one order, for `!=`."""

    chosen: Term
    supposing: bool = False

    def check(self, step: Step) -> None:
        statement = step.statement
        options = statement.args if statement.op is ops.OR else ()
        if is_inequation(statement):
            left, right = statement.args[0].args
            options = (less(left, right), less(right, left))
        step.expect(self.chosen in options)
        others = [negate(other) for other in options if self.supposing and other is not self.chosen]
        step.part(self.chosen, step.domain.assuming(*others))
        if others:
            step.say("Suppose that {}.", both(*others))


@dataclass(frozen=True)
class Cases(Certificate):
    """A condition holds, or it does not."""

    condition: Term

    def check(self, step: Step) -> None:
        step.expect(step.is_defined(self.condition))
        for fact in (self.condition, negate(self.condition)):
            step.part(step.statement, step.domain.assuming(fact), "Case {}:", fact)
        step.say("There are 2 cases.")


def as_choice(term: Term) -> Term | None:
    """A kink or a jump as a choice between formulas that lack it."""
    if term.op in (ops.ABS, ops.SIGN) and (z := term.args[0]).real:
        if term.op is ops.ABS:
            return choose(at_most(ZERO, z), z, -z)
        return choose(less(ZERO, z), ONE, choose(less(z, ZERO), -ONE, ZERO))
    if term.op.definition is not None and term.op in (ops.MAX, ops.MIN):
        return term.op.definition(*term.args)
    return term if term.op is ops.CHOICE else None


@dataclass(frozen=True)
class Pieces(Certificate):
    """Each formula of a kink in its own case. With a `sign`, that of abs's argument, just one."""

    kink: Term
    sign: int = 0

    def check(self, step: Step) -> None:
        kink, choice = self.kink, as_choice(self.kink)
        step.expect(choice is not None and step.is_defined(kink))
        assert choice is not None
        if self.sign:
            step.expect(kink.op is ops.ABS and abs(self.sign) == 1)
            choice = self.sign * kink.args[0]
            step.part(at_most(ZERO, choice), lemma=True)
            step.say("{} has no kink here.", kink)
        if self.sign or choice.op is not ops.CHOICE:
            step.part(substitute(step.statement, {kink: choice}))
            return
        condition, *branches = choice.args
        for fact, branch in zip((condition, negate(condition)), branches, strict=True):
            statement = substitute(step.statement, {kink: branch})
            step.part(statement, step.domain.assuming(fact), "Case {}:", fact)
        step.say("There are 2 cases for {}.", kink)


def cartesian_parts(*terms: Term) -> dict[Term, Term]:
    """Each complex symbol as x + I*y, in new real symbols."""
    values: dict[Term, Term] = {}
    for z in (z for z in symbols_of(*terms) if not z.real):
        x, y = (fresh(symbol(f"{p}({z.name})"), *terms, *values.values()) for p in ("re", "im"))
        values[z] = x + IMAGINARY * y
    return values


class Cartesian(Certificate):
    def check(self, step: Step) -> None:
        values = cartesian_parts(step.statement, step.domain.statement)
        step.part(substitute(step.statement, values), step.domain.substituted(values))
        step.say("Each complex symbol is written as x + I*y.")


@dataclass(frozen=True)
class Relaxed(Certificate):
    """Integers are real numbers. `facts` about them are kept, where rounding has sharpened them."""

    reals: Mapping[Term, Term]
    facts: tuple[Term, ...]

    def check(self, step: Step) -> None:
        new, taken = set(self.reals.values()), step.statement.free | step.domain.statement.free
        step.expect(len(new) == len(self.reals) and taken.isdisjoint(new))
        step.expect(all(n.op is ops.SYMBOL and n.integer for n in self.reals))
        step.expect(all(x.op is ops.SYMBOL and new.isdisjoint(both(*self.facts).free) for x in new))
        step.expect(all(map(step.is_true, self.facts)))
        domain = step.domain.assuming(*self.facts).substituted(self.reals)
        step.part(substitute(step.statement, self.reals), domain, lemma=True)
        step.say("It holds for real values too.")


@dataclass(frozen=True)
class Induction(Certificate):
    """On an integer symbol, from a whole number below which it does not go."""

    n: Term
    start: Term

    def check(self, step: Step) -> None:
        n, start, statement = self.n, self.start, step.statement
        step.expect(statement.op in COMPARISONS and n.op is ops.SYMBOL and n.integer)
        step.expect(is_whole_number(start) and step.holds(at_most(start, n)))
        others = step.domain.without(n)
        onwards = others.assuming(at_most(start, n))
        step.expect(step.is_defined(statement, onwards))
        step.part(substitute(statement, {n: start}), others, lemma=True)
        step.part(substitute(statement, {n: n + 1}), onwards.assuming(statement), lemma=True)
        text = "{} holds at {} = {}, and passes on to {}."
        step.say(text, statement, n, start, n + 1, method="induction")
