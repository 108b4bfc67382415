"""What was made of a relation, kept between runs with all that it was made from.

The key is the relation in its own words. The entry lists the symbols whose facts and sorts were
looked up, and is used only while those are as they were. Lines are counted from their display, so
that text added above changes nothing.
"""

import dataclasses
import hashlib
import json
import os
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol

from proofs.audit import Claim, Guess
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Fact, Standing
from proofs.readers.manuscript.inference.occasions import Occasion
from proofs.readers.manuscript.inference.quantities import Family
from proofs.readers.manuscript.inference.trials import Knowledge
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node


class Store(Protocol):
    def read(self, key: str) -> str | None: ...
    def write(self, key: str, text: str) -> None: ...


_STORE: ContextVar[Store | None] = ContextVar("store", default=None)


@contextmanager
def recalling(store: Store | None) -> Iterator[None]:
    """Manuscripts that are read in this block use the store."""
    token = _STORE.set(store)
    try:
        yield
    finally:
        _STORE.reset(token)


@dataclass(frozen=True)
class Verdict:
    """A given has no claim."""

    standing: Standing
    claim: Claim | None = None
    premises: Sequence[Fact] = ()


class Recall:
    """For one manuscript, whose displays start at these `locations`."""

    def __init__(self, knowledge: Knowledge, locations: Iterable[str]) -> None:
        self._knowledge, self._store = knowledge, _STORE.get()
        self._starts: dict[str, list[int]] = defaultdict(lambda: [0])
        for file, _, line in (location.rpartition(":") for location in locations):
            self._starts[json.dumps(os.path.basename(file))[1:-1]].append(int(line))
        for lines in self._starts.values():
            lines.sort()
        files = "|".join(map(re.escape, sorted(self._starts, key=len, reverse=True)))
        self._line = re.compile(rf"({files}):(\d+)")
        self._offset = re.compile(rf"({files}):@(\d+)\+(\d+)")
        self._digests: dict[Fact, str] = {}

    def verdict(
        self,
        occasion: Occasion,
        standings: list[Standing],
        at_hand: Sequence[Sequence[Fact]],
        state: object,
        work: Callable[[], Verdict],
    ) -> Verdict:
        """What `work` returns. Beside the knowledge it may read only the other arguments, and it
        may change only the `standings`.
        """
        if self._store is None:
            return work()
        key = self._digest([_context(occasion), standings, at_hand, occasion.cited, state])
        own = [fact for facts in (*at_hand, occasion.cited) for fact in facts]
        with suppress(ValueError, TypeError, LookupError):
            entry = json.loads(self._absolute(self._store.read(key) or ""))
            facts, seen = self._seen(entry["facts"], entry["families"], own)
            if seen == entry["seen"]:
                verdict = _verdict_of(entry, facts)
                standings[:] = entry["standings"]
                return verdict
        asked = self._knowledge.facts.asked, self._knowledge.sorts.asked
        asked[0].clear()
        asked[1].clear()
        before, verdict = _state_of(self._knowledge), work()
        look_ups, families = sorted(asked[0]), sorted(map(dataclasses.astuple, asked[1]))
        facts, seen = self._seen(look_ups, families, own)
        # The search may also make a premise of its own, which cannot be named.
        if set(verdict.premises) <= set(facts) and before == _state_of(self._knowledge):
            entry = {"facts": look_ups, "families": families, "seen": seen, "standings": standings}
            entry["verdict"] = verdict.standing, verdict.claim and dataclasses.asdict(verdict.claim)
            entry["premises"] = [facts.index(fact) for fact in verdict.premises]
            self._store.write(key, self._relative(json.dumps(entry)))
        return verdict

    def _seen(
        self, look_ups: Sequence[Any], families: Sequence[Sequence[Any]], own: Sequence[Fact]
    ) -> tuple[list[Fact], str]:
        """The facts that a look-up of these finds, and a digest of those and of the sorts."""
        facts, sorts, place = self._knowledge.facts, self._knowledge.sorts, self._knowledge.place
        found = [facts.on(*each) for each in look_ups]
        listed = sorted({*own, *(f for _, each in found for f in each)}, key=lambda f: f.number)
        told = [sorts.on(Family(*family), place) for family in families]
        return listed, self._digest([[is_new for is_new, _ in found], listed, told])

    def _digest(self, value: object) -> str:
        text = self._relative(json.dumps(value, default=self._plain))
        return hashlib.sha256(text.encode()).hexdigest()

    def _plain(self, value: Any) -> object:
        if isinstance(value, Fact):
            if value not in self._digests:
                roots = sorted((root.item, root.standing) for root in value.rests_on)
                self._digests[value] = self._digest(vars(value) | {"number": 0, "rests_on": roots})
            return self._digests[value]
        if isinstance(value, Node):
            quantities = self._knowledge.quantities
            return text_of(value), [quantities.get(name) for name in trees.names_in(value)]
        if dataclasses.is_dataclass(value):
            return vars(value)
        return sorted(map(repr, value)) if isinstance(value, set | frozenset) else repr(value)

    def _relative(self, text: str) -> str:
        def counted(found: re.Match[str]) -> str:
            starts, line = self._starts[found[1]], int(found[2])
            display = bisect_right(starts, line) - 1
            return f"{found[1]}:@{display}+{line - starts[display]}"

        return self._line.sub(counted, text)

    def _absolute(self, text: str) -> str:
        return self._offset.sub(
            lambda m: f"{m[1]}:{self._starts[m[1]][int(m[2])] + int(m[3])}", text
        )


def _state_of(knowledge: Knowledge) -> dict[str, object]:
    """All of it but the tables, whose look-ups are noted."""
    tables = dict.fromkeys(("quantities", "sorts", "facts"))
    return vars(knowledge) | tables | {"declared": dict(knowledge.declared)}


def _context(occasion: Occasion) -> object:
    plan, chain, knowledge = occasion.plan, occasion.chain, occasion.knowledge
    source, step = plan.source, occasion.link.step
    return [
        [plan.display.latex, plan.display.interjections, source.before, source.after],
        [plan.display.location(token.start) for token in (*step.left[:1], *step.relation)],
        [step.start, plan.mark and (plan.mark.kind, plan.mark.expect)],
        [(link.left, link.right, link.unread) for link in chain.links],
        [chain.doubts, occasion.is_chained, occasion.is_repeated, occasion.is_one_of_several],
        _state_of(knowledge),
    ]


def _tupled(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tupled(each) for key, each in value.items()}
    return tuple(map(_tupled, value)) if isinstance(value, list) else value


def _verdict_of(entry: dict[str, Any], facts: Sequence[Fact]) -> Verdict:
    standing, fields = _tupled(entry["verdict"])
    claim = fields and Claim(**fields | {"guess": fields["guess"] and Guess(**fields["guess"])})
    premises = [facts[at] for at in entry["premises"]]
    return Verdict(standing, claim, premises or ())
