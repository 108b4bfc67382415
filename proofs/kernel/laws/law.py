"""What a law is, and the laws of logic."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.integrals import range_of
from proofs.kernel.logic import TRUE, for_all, implies, negate
from proofs.kernel.obligations import conditions_of
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term
from proofs.kernel.theorems import Rejected


class Law(NamedTuple):
    """Where the hypotheses are true, so is the conclusion, if it is defined."""

    hypotheses: Sequence[Term]
    conclusion: Term


#: Every law, with its name in the steps of a proof.
LAWS: dict[Callable[..., Law], str] = {}


def law(name: str = "") -> Callable[[Callable[..., Law]], Callable[..., Law]]:
    def register(function: Callable[..., Law]) -> Callable[..., Law]:
        if not function.__module__.startswith("proofs.kernel.laws."):
            raise TypeError("only the kernel states a law")
        LAWS[function] = name
        return function

    return register


def require(*facts: Any) -> None:
    if not all(facts):
        raise Rejected("the law does not apply")


def is_new(variable: Term, *others: Term) -> bool:
    return variable.op is ops.SYMBOL and all(variable not in other.free for other in others)


def can_stand_for(value: Term, variable: Term) -> bool:
    kinds = value.real >= variable.real and value.integer >= variable.integer
    return kinds and value.sort == variable.sort and not variable.data.structure


def throughout(variable: Term, statement: Term, *within: Term) -> list[Term]:
    """That a statement is both defined and true over a range."""
    return [for_all(variable, part, *within) for part in (*conditions_of(statement), statement)]


@law()
def lemma(statement: Term) -> Law:
    return Law([statement], statement)


@law()
def instance(fact: Term, *values: Term) -> Law:
    hypotheses = [fact]
    for value in values:
        require(fact.op is ops.FOR_ALL and can_stand_for(value, fact.args[0]))
        hypotheses += conditions_of(value)
        fact = substitute(fact.args[1], {fact.args[0]: value})
        if fact.op is ops.CHOICE and fact.args[2] is TRUE:
            within, fact, _ = fact.args
            hypotheses.append(within)
    return Law(hypotheses, fact)


@law()
def contradiction(supposed: Term, impossible: Term) -> Law:
    return Law([negate(impossible), implies(supposed, impossible)], negate(supposed))


@law()
def replacement(term: Term, old: Term, new: Term) -> Law:
    return Law([mt.same(old, new)], mt.same(term, substitute(term, {old: new})))


@law()
def termwise_equal(binder: Term, body: Term) -> Law:
    """The same sum, product or integral of something equal."""
    variable, old, lower, upper = binder.args
    require(binder.op in (ops.SUM, ops.PRODUCT, ops.INTEGRAL), is_new(variable, lower, upper))
    return Law(
        throughout(variable, mt.same(old, body), range_of(binder)),
        mt.same(binder, binder.op(variable, body, lower, upper)),
    )
