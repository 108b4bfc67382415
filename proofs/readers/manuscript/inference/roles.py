"""The second pass: each relation is a given, a step, or not checkable, and then it is a fact."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from proofs.audit import Claim, Guess, Omitted
from proofs.readers.latex.names import Name
from proofs.readers.manuscript.inference import posing, prose, restating, transforms, trees
from proofs.readers.manuscript.inference.blame import Blame, blame_for
from proofs.readers.manuscript.inference.facts import Fact, Facts, Place, Standing, roots_of
from proofs.readers.manuscript.inference.occasions import Occasion
from proofs.readers.manuscript.inference.recall import Recall, Verdict
from proofs.readers.manuscript.inference.remarks import Remarks
from proofs.readers.manuscript.inference.restating import Restated
from proofs.readers.manuscript.inference.searching import Search, is_transcendental
from proofs.readers.manuscript.inference.statements import Chain, Link
from proofs.readers.manuscript.inference.survey import Aside, Shown, Survey
from proofs.readers.manuscript.inference.trials import Knowledge, Trial
from proofs.readers.manuscript.planning import Plan, cause_of
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node, relation
from symbolic.errors import InputError

_PROBLEM = re.compile(r"subject to|\bs\.\s?t\.|(?:min|max)imi[sz]e|\\begin\{(?:arg)?(?:mini|maxi)")
_DIAGRAM = re.compile(r"\\begin\{(?:tikz\w*|CD|picture)\}|\\xymatrix|\\includegraphics")
_CITED = re.compile(r"[^{},\s]+(?=[,}])")
_JOINING = re.compile(r"[\s,.]*(?:[Ww]here|with|in which)\b[^.]{0,120}")
_WORST_FIRST: tuple[Standing, ...] = ("suspect", "unchecked", "given", "proved")
_SIGNS = ("=", "<", "<=", ">", ">=")
_MAX_READINGS = 3
_NOT_READ = "Not read: "


@dataclass
class _Run:
    """A chain as far as it has got, perhaps over several displays. `signs` join its `sides`."""

    sides: list[Node | None]
    signs: list[str]
    standings: list[Standing]
    rests_on: set[Fact]
    item: str
    place: Place
    is_passing: bool = False
    doubted: list[Fact] = field(default_factory=list)


class Inference:
    """Takes the plans of a manuscript in reading order."""

    def __init__(self, items: Sequence[object], declared: Mapping[str, Name]) -> None:
        self.survey = survey = Survey(items, declared)
        self._knowledge = Knowledge(survey.quantities, survey.sorts, Facts(survey.quantities))
        starts = (p.display.location() for shown in survey.shown.values() for p in shown.plans[:1])
        self._recall = Recall(self._knowledge, starts)
        self._shown: Shown | None = None
        self._cited: list[Fact] = []
        self._run: _Run | None = None
        self.remarks: dict[int, Remarks] = defaultdict(Remarks)
        self._granted: dict[Link, list[Fact]] = {}

    def follow(self, plan: Plan, declared: Mapping[str, Name]) -> None:
        """Take in the prose around a display, whether it is marked or not."""
        self._knowledge.declared = declared
        if (shown := self.survey.shown[id(plan.source)]) is self._shown:
            return
        if shown.place.section != self._knowledge.place.section:
            self._knowledge.section_start = shown.place.display
        self._shown, self._knowledge.place = shown, shown.place
        item = f"text near {os.path.basename(plan.display.location())}"
        for aside in shown.asides:
            self._take_aside(aside, item)
        if following := shown.following:
            for aside in (aside for aside in following.asides if aside.explains):
                self._take_aside(replace(aside, place=shown.place), item)
            if following.plans and _JOINING.fullmatch(" ".join(plan.source.after.split())):
                self._take_explanations(following)
        lead = " ".join(prose.sentences(plan.source.before)[-2:])
        labels = _CITED.findall(f"{lead} {plan.display.interjections} {_references(plan)}")
        self._cited = [f for label in labels for f in self._knowledge.facts.labelled.get(label, ())]

    def _take_aside(self, aside: Aside, item: str) -> None:
        for link in aside.chain.links:
            is_value = link.right is not None and not trees.names_in(link.right)
            is_passing = (aside.is_hypothetical and link.sign != "=") or (
                is_value and link.sign == "="
            )
            self._grant(link, item, aside.place, is_passing=is_passing)
        first, last = aside.chain.links[0], aside.chain.links[-1]
        if first is not last and {link.sign for link in aside.chain.links} == {"="}:
            self._grant(replace(last, left=first.left), item, aside.place)

    def _take_explanations(self, following: Shown) -> None:
        """The display after a "where" defines the names of the one before it."""
        facts: list[Fact] = []
        for plan in following.plans:
            for chain in following.chains[id(plan)]:
                link = chain.links[0]
                if link.sign == "=" and (_is_named(link.left) or not chain.links[1:]):
                    self._grant(link, _item_of(plan, link), self._knowledge.place)
                    facts += self._granted.get(link, ())
                    self._granted[link] = facts

    def _grant(self, link: Link, item: str, place: Place, *, is_passing: bool = False) -> None:
        if link.left and link.right and link.sign in _SIGNS and link not in self._granted:
            fact = Fact(item, place, link.left, link.sign, link.right, is_passing=is_passing)
            self._granted[link] = self._add(fact)

    def _add(self, fact: Fact) -> list[Fact]:
        facts = list(_oriented(fact, self._knowledge))
        facts += [both for each in facts for both in restating.equated(each, self._knowledge)]
        facts += transforms.at_rest(fact, self._knowledge.quantities)
        facts += restating.matched(fact, self._knowledge) if fact.standing != "proved" else ()
        for each in facts:
            self._knowledge.facts.add(each)
        return facts

    def outcomes(self, plan: Plan) -> list[Claim | Omitted]:
        """The claims of an equation that has a step, or else the one reason why it has none."""
        if reason := _unreadable(plan):
            self.remarks[id(plan.source)].roles.add("")
            self._run, self._knowledge.last_unread = None, self._knowledge.place.display
            return [plan.omitted("not checkable", reason)]
        chains = self.survey.shown[id(plan.source)].chains[id(plan)]
        conditions = []
        for link in (link for chain in chains if chain.is_condition for link in chain.links):
            is_value = link.right is not None and not trees.names_in(link.right)
            self._grant(
                link,
                _item_of(plan, link),
                self._knowledge.place,
                is_passing=is_value and link.sign == "=",
            )
            conditions += self._granted.get(link, [])
        stated = [chain for chain in chains if not chain.is_condition]
        with np.errstate(all="ignore"), _as_unread():
            found = [
                claim for chain in stated for claim in self._chain(plan, chain, conditions, stated)
            ]
        claims = [claim for claim in found if claim]
        unread = [
            c.guess.obstacle for c in claims if c.guess and c.guess.obstacle.startswith(_NOT_READ)
        ]
        if len(claims) > len(unread):
            return [*claims]
        if unread or not found:
            return [plan.omitted("not checkable", next(iter(unread), "It states no relation."))]
        return [plan.omitted("given", "It is taken as a definition, a model or a condition.")]

    def _chain(
        self, plan: Plan, chain: Chain, conditions: Sequence[Fact], beside: Sequence[Chain]
    ) -> Iterator[Claim | None]:
        run, is_repeated = self._started(plan, chain)
        for link in chain.links:
            occasion = Occasion(
                plan, chain, link, self._knowledge,
                is_chained=len(run.sides) > 1 and not is_repeated,
                is_repeated=is_repeated,
                cited=self._cited,
                is_one_of_several=len(beside) > 1 or bool(plan.row_above or plan.rows_below),
            )  # fmt: skip
            verdict = self._recalled(occasion, run, conditions)
            run.is_passing |= _is_condition(chain) or any(f.is_passing for f in verdict.premises)
            is_held = verdict.standing == "proved" and not (
                verdict.claim and verdict.claim.guess and verdict.claim.guess.obstacle
            )
            role = (
                "given"
                if verdict == Verdict("given")
                else "step"
                if verdict.claim and is_held
                else ""
            )
            self.remarks[id(plan.source)].roles.add(role)
            self._remember(plan, link, run, verdict, is_repeated=is_repeated)
            is_repeated = False
            yield verdict.claim
        self._run = run if len(beside) == 1 else None

    def _started(self, plan: Plan, chain: Chain) -> tuple[_Run, bool]:
        """A chain that starts with `=`, or with the left side of the last one, carries that on."""
        run, first, place = self._run, chain.links[0], self._knowledge.place
        if run and not first.step.left and first.step.relation:
            return run, False
        is_same = (
            run and first.left and run.sides[0] and text_of(run.sides[0]) == text_of(first.left)
        )
        if (
            run
            and is_same
            and run.place.passage == place.passage
            and {*run.signs, first.sign} == {"="}
        ) and (run.place == place or not _is_named(first.left)):
            return run, True
        return _Run([first.left], [], [], set(), _item_of(plan, first), place), False

    def _recalled(self, occasion: Occasion, run: _Run, conditions: Sequence[Fact]) -> Verdict:
        at_hand = [
            conditions,
            run.doubted,
            *(self._granted.get(k, ()) for k in occasion.chain.links),
        ]
        is_granted = [link in self._granted for link in occasion.chain.links]
        state = [run.sides, run.signs, run.item, run.place, is_granted, self.survey.operators]
        work = partial(self._link, occasion, run, conditions)
        return self._recall.verdict(occasion, run.standings, at_hand, state, work)

    def _link(self, occasion: Occasion, run: _Run, conditions: Sequence[Fact]) -> Verdict:
        link, plan = occasion.link, occasion.plan
        left, right, claim = run.sides[-1], link.right, _claim(plan, link)
        if left is None or right is None or link.unread:
            self._knowledge.last_unread = self._knowledge.place.display
            cause = link.unread or "it carries on from something that was not read"
            return Verdict(
                "unchecked", replace(claim, guess=Guess(obstacle=f"{_NOT_READ}{cause}."))
            )
        names = {
            self._knowledge.quantities[n].family.name
            for n in trees.names_in(left, right)
            if n in self._knowledge.quantities
        }
        if operator := min(names & self.survey.operators, default=""):
            obstacle = f"{_NOT_READ}the text calls {operator} an operator."
            return Verdict("unchecked", replace(claim, guess=Guess(obstacle=obstacle)))
        if occasion.mark == "given" or link.defines:
            return Verdict("given")
        if occasion.is_repeated and text_of(left) == text_of(right):
            return Verdict(run.standings[-1])
        is_equation = link.sign == "=" and not run.signs
        solutions = restating.as_solution(self._knowledge, left, right) if is_equation else iter(())
        if self._introduces(left, link.sign, right) and not occasion.is_repeated:
            return self._restated(occasion, claim, solutions, asks=True) or Verdict("given")
        search = self._search(left, link, conditions, run.doubted)
        own = self._granted.get(link)
        if search.holds is not None and roots_of(search.holds.premises).isdisjoint(own or ()):
            return self._held(search, occasion, run, claim)
        if own is not None:
            return Verdict("given")
        if run.signs and (found := self._from_further_back(occasion, run, conditions, claim)):
            return found
        if found := self._restated(occasion, claim, solutions, asks=True):
            return found
        cancelled = restating.with_state(self._knowledge, left, right)
        if is_equation and (found := self._restated(occasion, claim, cancelled, asks=False)):
            return found
        if run.standings[-1:] == ["suspect"]:
            reason = "It starts from the step before, which is in doubt."
            return Verdict("unchecked", replace(claim, guess=Guess(obstacle=reason)))
        blame = blame_for(search, occasion, detour=self._detour(occasion, left, conditions))
        if blame.is_given:
            return Verdict("given")
        return Verdict("suspect" if blame.is_suspect else "unchecked", posing.blamed(claim, blame))

    def _search(
        self, left: Node, link: Link, conditions: Sequence[Fact], doubted: Sequence[Fact] = ()
    ) -> Search:
        goal = relation(left, link.sign, link.right or left)
        return Search(
            self._knowledge, goal, self._cited, conditions, [*self._granted.get(link, ()), *doubted]
        ).run()

    def _restated(
        self, occasion: Occasion, claim: Claim, readings: Iterator[Restated], *, asks: bool
    ) -> Verdict | None:
        """With `asks`, a reading that would hold but for one plain slip makes a query."""
        for goal, meaning, source in islice(readings, _MAX_READINGS):
            search = Search(self._knowledge, goal, without=[source] if source else ()).run()
            is_own = search.holds and not (source and search.holds.choice.equations)
            mend = search.mend() if asks and not search.holds and not source else None
            if is_own:
                verdict = self._held(search, occasion, None, claim)
            elif (
                mend
                and mend.relation.children[1] is mend.trial.says.children[1]
                and not any(fact.standing == "suspect" for fact in roots_of(mend.trial.premises))
            ):
                blame = Blame(
                    trial=mend.trial, mend=mend, doubt="it may be meant otherwise", asks=True
                )
                verdict = Verdict("suspect", posing.blamed(claim, blame))
            else:
                continue
            self.remarks[id(occasion.plan.source)].roles.add("")
            sources = [source.item] if source else []
            # A solution need not be the only one, so what follows takes it as given.
            standing = "given" if source and verdict.standing == "proved" else verdict.standing
            return replace(
                verdict,
                standing=standing,
                claim=verdict.claim and posing.meant(verdict.claim, meaning, sources),
            )
        return None

    def _introduces(self, left: Node, sign: str, right: Node) -> bool:
        """Whether one side is a name of which no equation has said anything."""
        knowledge = self._knowledge
        return any(
            side.kind == "name"
            and knowledge.facts.is_new(side.value)
            and side.value not in trees.names_in(other)
            and (side.value not in knowledge.declared or knowledge.declared[side.value].is_symbol)
            and (sign == "=" or trees.is_printed_number(other))
            for side, other in ((left, right), (right, left))
        )

    def _from_further_back(
        self, occasion: Occasion, run: _Run, conditions: Sequence[Fact], claim: Claim
    ) -> Verdict | None:
        """The right side may go back to an earlier one, across a slip or across a given."""
        link = occasion.link
        earlier = (
            [0] if occasion.is_repeated else [len(run.sides) - 2] * (run.standings[-1] == "suspect")
        )
        for at in earlier:
            if (side := run.sides[at]) is None or {*run.signs[at:], link.sign} != {"="}:
                continue
            search = self._search(side, link, conditions, run.doubted)
            if search.holds and "suspect" not in run.standings[at:]:
                return self._held(search, occasion, run, claim)
            if search.holds and not any(f.standing == "suspect" for f in search.holds.premises):
                run.standings[-1] = "proved"
                reason = (
                    "Its right side is in order. Its left side has the slip of the step before."
                )
                return Verdict("proved", replace(claim, guess=Guess(obstacle=reason)))
        return None

    def _detour(self, occasion: Occasion, left: Node, conditions: Sequence[Fact]) -> Trial | None:
        """How the side after this one is again equal to the side before it, if it is."""
        links = occasion.chain.links
        after = links[links.index(occasion.link) + 1 :][:1]
        if not after or not after[0].right or {after[0].sign, occasion.link.sign} != {"="}:
            return None
        if after[0].right.kind == "name":
            return None
        return self._search(left, after[0], conditions).holds

    def _held(self, search: Search, occasion: Occasion, run: _Run | None, claim: Claim) -> Verdict:
        trial = search.holds
        assert trial is not None
        premises = trial.premises
        if slip := next(
            (
                f
                for f in sorted(roots_of(premises), key=lambda f: f.number)
                if f.standing == "suspect"
            ),
            None,
        ):
            reason = f"It follows from {slip.item}, and so carries on what is wrong there."
            return Verdict("suspect", replace(claim, guess=Guess(obstacle=reason)), premises)
        is_posed = not (occasion.is_chained or occasion.is_derived)
        if is_posed and any(map(is_transcendental, premises)):
            return Verdict("given")
        if _only_restates(search) and occasion.mark != "step":
            return Verdict(premises[0].standing if premises else "given", None, premises)
        before = (
            [run.item] if run and run.sides[1:] and occasion.link is occasion.chain.links[0] else []
        )
        self.remarks[id(occasion.plan.source)].note(trial)
        return Verdict("proved", posing.held(claim, trial, before), premises)

    def _remember(
        self, plan: Plan, link: Link, run: _Run, verdict: Verdict, *, is_repeated: bool
    ) -> None:
        head, left = run.sides[0], run.sides[-1]
        run.sides.append(link.right)
        run.signs.append(link.sign)
        run.standings.append(verdict.standing)
        run.rests_on |= roots_of(verdict.premises)
        run.item, run.place = _item_of(plan, link), self._knowledge.place
        if link.right is None or link.unread or link.sign not in _SIGNS:
            return
        label = plan.label(link.step.start, link.step.end) or ""
        fact = Fact(
            run.item,
            run.place,
            link.right,
            link.sign,
            link.right,
            verdict.standing,
            is_passing=run.is_passing,
            label=label,
            rests_on=frozenset(run.rests_on),
        )
        is_first = len(run.sides) == 2
        added = []
        is_implied = (
            verdict.standing == "proved"
            and link.sign == "="
            and all(f.is_definition for f in verdict.premises)
        )
        if (
            left
            and link not in self._granted
            and not is_repeated
            and (not is_implied or (is_first and trees.is_name(left)))
        ):
            added += self._add(replace(fact, left=left))
        if head and not is_first and (sign := _overall(run.signs)):
            standing = next(each for each in _WORST_FIRST if each in run.standings[1:])
            if (
                trees.is_name(head)
                or sign != "="
                or standing != "proved"
                or run.standings[0] != "proved"
            ):
                added += self._add(replace(fact, left=head, sign=sign, standing=standing))
        run.doubted += [each for each in added if each.standing == "suspect"]


@contextmanager
def _as_unread() -> Iterator[None]:
    """A fault of the guessing costs one display, and not the manuscript."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"Internal error. Please report this display: {error!r}.") from None


def _oriented(fact: Fact, knowledge: Knowledge) -> Iterator[Fact]:
    """With a lone name on the left. An equation that gives a name a formula is a definition."""
    left, right, facts = fact.left, fact.right, knowledge.facts
    is_new = right.kind == "name" and facts.is_new(right.value)
    is_subject = right.kind == "name" and (
        left.kind != "name" or (is_new and not facts.is_new(left.value))
    )
    if is_subject:
        if fact.sign == "=" and not is_new and trees.names_in(left):
            yield fact
        sign = fact.sign.translate(str.maketrans("<>", "><"))
        fact = replace(fact, left=right, sign=sign, right=left)
        left, right = right, left
    if fact.sign != "=" or text_of(left) == text_of(right):
        yield from [fact] * (fact.sign != "=")
        return
    if left.kind == right.kind == "column" and len(left.children) == len(right.children):
        pairs = [
            (a[0], b[0])
            for a, b in zip(trees.rows_of(left), trees.rows_of(right), strict=True)
            if len(a) == len(b) == 1
        ]
        if len(pairs) == len(left.children) and any(
            all(p[side].kind == "name" for p in pairs) for side in (0, 1)
        ):
            for first, second in pairs:
                yield from _oriented(replace(fact, left=first, right=second), knowledge)
            return
    if left.kind == "product" and left.value == ("/",) and _is_named(left):
        left, right = left.children[0], trees.times(right, left.children[1])
    if (
        left.kind != "name"
        or left.value not in knowledge.quantities
        or left.value in trees.names_in(right)
    ):
        yield fact
    elif (
        right.kind == "name"
        and fact.standing != "proved"
        and facts.has_formula(left.value, fact.place)
        and facts.has_formula(right.value, fact.place)
    ):
        yield replace(fact, is_passing=True)
    elif left.value != "t":
        is_passing = fact.is_passing or trees.is_zero(right)
        if not trees.names_in(right) and fact.standing != "proved":
            # A value for what has a formula is a condition on that formula.
            yield replace(fact, is_passing=True)
        yield replace(fact, left=left, right=right, is_definition=True, is_passing=is_passing)


def _is_condition(chain: Chain) -> bool:
    """`a = b = 0` sets both to zero, and makes neither a formula for the other."""
    *names, last = chain.sides or [trees.ONE]
    return trees.is_zero(last) and bool(names) and all(map(trees.is_name, names))


def _is_named(side: Node | None) -> bool:
    return side is not None and trees.is_name(side)


def _only_restates(search: Search) -> bool:
    """Whether the relation is one of its own premises, or a sign that was read off its name."""
    trial, goal = search.holds, search.goal
    sides = set(map(text_of, goal.children))
    if trial is None or len(sides) == 1:
        return False
    is_bound = not trial.is_equation and any(map(trees.is_printed_number, goal.children))
    if is_bound and not trial.let and any(side.kind == "name" for side in goal.children):
        return True
    if (
        trial.is_equation
        and not trial.premises
        and trees.form_of(*goal.children).keys() <= {*trial.sorts}
    ):
        return any(side.kind == "name" for side in goal.children)
    return any(sides == {text_of(fact.left), text_of(fact.right)} for fact in trial.premises)


def _overall(signs: Sequence[str]) -> str:
    """The sign between the two ends of a chain, if there is one."""
    orders = {sign for sign in signs if sign != "="}
    if not orders or orders <= {"<", "<="} or orders <= {">", ">="}:
        return min(orders, key=len, default="=")
    return ""


def _item_of(plan: Plan, link: Link) -> str:
    step = link.step
    location = plan.display.location((step.relation or step.left)[0].start)
    return plan.label(step.start, step.end) or os.path.basename(location)


def _claim(plan: Plan, link: Link) -> Claim:
    step, label = link.step, plan.label(link.step.start, link.step.end)
    return Claim(
        _item_of(plan, link),
        f"${plan.display.written(step.tokens)}$",
        expect=plan.mark.expect if plan.mark and plan.mark.kind == "step" else "holds",
        covers=(label,) if label else (),
        location=plan.display.location((step.relation or step.left)[0].start),
        optional=True,
    )


def _references(plan: Plan) -> str:
    return " ".join(re.findall(r"\\(?:eq|c|C)?ref\s*(\{[^{}]*\})", plan.display.latex))


def _unreadable(plan: Plan) -> str:
    if _DIAGRAM.search(plan.display.latex):
        return "It is a diagram."
    if _PROBLEM.search(plan.display.latex):
        return "It is an optimisation problem."
    if plan.fault:
        return f"{_NOT_READ}{cause_of(plan.fault).strip()}."
    return "" if plan.statements else "It is empty."
