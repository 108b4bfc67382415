"""A system, and what is asked about it, from the words of `lemmata stability`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from proofs.audit import Audit
from proofs.errors import OutOfReach
from proofs.kernel.conversion import SympyWriter
from proofs.kernel.logic import TRUE, conjuncts
from proofs.readers.syntax import values
from proofs.readers.syntax.elaborating import Elaborator
from proofs.readers.syntax.inventory import Inventory
from proofs.readers.syntax.names import NameChecker
from proofs.readers.syntax.problem import assume, assumptions_of
from proofs.readers.syntax.scope import Scope, located
from symbolic.errors import InputError
from symbolic.lyapunov import Dynamics

_NAME = r"([^\W\d]\w*)"
_FLOW = re.compile(rf"\s*(?:{_NAME}\s*'|d\s*{_NAME}\s*/\s*dt)\s*=(.*)", re.DOTALL)
_MAP = re.compile(rf"\s*{_NAME}\s*\+\s*=(.*)", re.DOTALL)


@dataclass(frozen=True)
class Request:
    """The command's arguments, as they were typed."""

    equations: Sequence[str]
    candidate: str | None = None
    domain: Sequence[str] = ()
    equilibrium: str | None = None
    time: str | None = None
    degree: int | None = None
    initial: Sequence[str] = ()
    unsafe: Sequence[str] = ()
    rate: bool = False
    inputs: Sequence[str] = ()

    def __post_init__(self) -> None:
        if bool(self.initial) != bool(self.unsafe):
            raise InputError("--initial and --unsafe go together")
        if self.initial and (self.rate or self.inputs):
            raise InputError("ask for a barrier or for a rate, not both at once")
        if self.degree is not None and (self.candidate or self.rate or self.inputs):
            raise InputError("--degree is for a search: leave out --candidate, --rate and --input")
        is_search = not (self.candidate or self.initial or self.rate or self.inputs)
        if "or" in self.equations and not is_search:
            raise InputError("for modes joined by 'or', only a common V can be searched for")
        if self.domain and is_search:
            raise InputError("--domain goes with --candidate; a search finds its own region")


class Reader:
    """Text in the claims language as SymPy's expressions, in one set of real symbols."""

    def __init__(self, audit: Audit) -> None:
        self._scope, self._writer = Scope(audit), SympyWriter()
        self._context = Elaborator(self._scope, Inventory())
        with located("--assume"):
            for assumption in assumptions_of(self._context):
                assume(self._context, assumption)

    def _read(self, text: str, what: str, kind: Any) -> list[Any]:
        with located(what):
            node = self._scope.parse(text)
            NameChecker(self._scope).tree(node)
            try:
                return [self._writer.write(term) for term in kind(self._context.value(node))]
            except OutOfReach as error:
                raise InputError(f"{text.strip()} cannot be used here: {error}") from None

    def scalar(self, text: str, what: str) -> sympy.Expr:
        return self._read(text, what, lambda v: [values.as_scalar(values.collapsed(v), "it")])[0]

    def symbol(self, text: str, what: str) -> sympy.Symbol:
        if not (found := self.scalar(text, what)).is_Symbol:
            raise InputError(f"{what}: {text} must be a free name, but it stands for {found}")
        return found

    def condition(self, texts: Sequence[str], what: str) -> sympy.Basic | None:
        parts = (self._read(t, what, lambda v: [values.as_statement(v, "it")])[0] for t in texts)
        return sympy.And(*parts) if texts else None

    def assumptions(self) -> list[sympy.Basic]:
        """What was declared or assumed of the names that have been read."""
        facts = (part for fact in self._context.inventory.facts for part in conjuncts(fact))
        try:
            return [self._writer.write(fact) for fact in facts if fact is not TRUE]
        except OutOfReach as error:
            raise InputError(f"--assume: {error}") from None

    def modes(self, request: Request) -> list[Dynamics]:
        groups: list[list[str]] = [[]]
        for word in request.equations:
            groups[-1].extend(filter(str.strip, word.split(";")) if word != "or" else ())
            groups += [[]] * (word == "or")
        return [self._mode(group, request) for group in groups]

    def _mode(self, equations: list[str], request: Request) -> Dynamics:
        if not equations:
            raise InputError("""give the system's equations, such as "x' = y" "y' = -x - y^3\"""")
        rhs, kinds = {}, set()
        for text in equations:
            if not (match := _FLOW.fullmatch(text) or _MAP.fullmatch(text)):
                forms = "x' = -x, or for a map x+ = x/2"
                raise InputError(f"an equation must look like {forms}, not {text!r}")
            *names, right = match.groups()
            state = self.symbol(next(filter(None, names)), text)
            if state in rhs:
                raise InputError(f"there are two equations for {state}; put 'or' between modes")
            rhs[state] = self.scalar(right, text)
            kinds.add(match.re is _MAP)
        if len(kinds) > 1:
            raise InputError("the equations must be all of a flow, x' = ..., or all of a map")
        time = request.time and self.symbol(request.time, "--time")
        point = (
            request.equilibrium
            and f"[{request.equilibrium.strip().removeprefix('[').removesuffix(']')}]"
        )
        rest = point and self._read(point, "--equilibrium", values.scalars_of)
        return Dynamics(
            list(rhs.values()), list(rhs), discrete=kinds.pop(), time=time, equilibrium=rest
        )
