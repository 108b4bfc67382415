"""The premises from which a relation seems to follow, or else how it fails."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile

from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Fact
from proofs.readers.manuscript.inference.sampling import NoValue
from proofs.readers.manuscript.inference.settings import View
from proofs.readers.manuscript.inference.shapes import Misfit
from proofs.readers.manuscript.inference.trees import NotRead
from proofs.readers.manuscript.inference.trials import Choice, Knowledge, Trial
from proofs.readers.syntax.slips import slips
from proofs.readers.syntax.syntax import Node, negated, walk

NEAR = 3
_MAX_EQUATIONS = 5
_MAX_WAYS = 5
_MAX_SOLVES = 8
_MAX_BOUNDS = 5
_MAX_SLIPS = 700
_MAX_DROPPED = 10
_OF_SHAPES = ("a transpose", "the order of a product", "a misplaced or extra factor")
_ALONE = View(only=())


@dataclass(frozen=True)
class Mend:
    """One change of the `kind` named, after which the relation of the `trial` seems to hold."""

    trial: Trial
    kind: str
    relation: Node

    @property
    def is_substitution(self) -> bool:
        """Whether it only takes out a name that an equation unknown to us may have brought in."""
        before, after = (set(trees.names_in(each)) for each in (self.trial.says, self.relation))
        gone, new = before - after, after - before
        quantities = self.trial.knowledge.quantities
        letters = {quantities[name].family.letter for name in after if name in quantities}
        is_lookalike = self.kind == "a wrong symbol" and all(
            name in quantities
            and quantities[name].family.letter in letters
            and quantities[name].family
            not in {quantities[n].family for n in after if n in quantities and quantities[n].place}
            for name in gone
        )
        return bool(gone or (new and self.kind == "an extra term")) and not is_lookalike

    @property
    def is_copy(self) -> bool:
        """Whether it would only say again what a premise, or its own other side, says."""
        trial, (left, right) = self.trial, self.relation.children
        brackets = [sum(node.kind == "sum" for node in walk(side)) for side in (left, right)]
        if trees.form_of(left) == trees.form_of(right) and brackets[0] == brackets[1]:
            return True
        whole, head = trees.form_of(left, right), self.trial.printed.children[0]
        return any(
            trees.form_of(fact.left, fact.right) == whole
            and (head.kind != "name" or head.value == fact.left.value)
            for fact in trial.premises
        )


@dataclass
class Search:
    """After `run`, one of these tells the outcome: the trial that `holds`, the `failed` ones, one
    that floats cannot judge, or the `fault` that keeps the relation from having a meaning.
    """

    knowledge: Knowledge
    goal: Node
    cited: Sequence[Fact] = ()
    conditions: Sequence[Fact] = ()
    without: Sequence[Fact] = ()
    holds: Trial | None = None
    failed: list[Trial] = field(default_factory=list)
    unsampled: Trial | None = None
    fault: NotRead | None = None
    misfits: list[Trial] = field(default_factory=list)
    _solves: int = 0
    _seen: set[object] = field(default_factory=set)

    def run(self) -> "Search":
        for choice in self._choices():
            if (trial := self._tried(choice)) is not None:
                self.holds = self._pared(trial)
                break
        return self

    def _choices(self) -> Iterator[Choice]:
        start = self.knowledge.section_start
        near = View(
            max(self.knowledge.place.display - NEAR, start), cited=self.cited, without=self.without
        )
        wide = replace(near, since=start)
        shallow = replace(wide, is_shallow=True)
        views = [_ALONE, replace(near, is_shallow=True), near, shallow, wide]
        views += [replace(view, prefers="proved") for view in (near, shallow, wide)]
        views += [replace(view, takes_passing=True) for view in (near, shallow, wide)]
        views += [replace(view, prefers="given") for view in (shallow, wide, views[-1])]
        yield from map(Choice, [*views, replace(wide, takes_passing=True, prefers="proved")])
        own = list(self.failed)
        yield Choice(replace(wide, since=0))
        for trial in sorted(own or self.misfits, key=lambda trial: -len(trial.premises))[:2]:
            rivalled = [fact for fact in trial.setting.used if fact in trial.setting.rivalled]
            for fact in sorted(rivalled, key=lambda fact: -fact.number)[:3]:
                yield Choice(replace(trial.choice.view, without=[*self.without, fact]))
        choices = (
            Choice(view, equations)
            for view in (_ALONE, near, shallow, replace(shallow, takes_passing=True))
            for equations in self._equations(view)
        )
        if own:
            yield from takewhile(lambda _: self._solves < _MAX_SOLVES, choices)

    def _equations(self, seen: View) -> Iterator[list[Fact]]:
        """Sets of equations that may bear on the relation: all at hand, then fewer."""
        try:
            trial = Trial(self.knowledge, self.goal, Choice(seen))
        except NotRead:
            return
        knowledge, setting = self.knowledge, trial.setting
        names = {*setting.let, *setting.free}
        view, display = View(takes_passing=True, without=self.without), knowledge.place.display
        found = [
            Fact(
                f.item,
                f.place,
                *(relation.children[0], "=", relation.children[1]),
                f.standing,
                number=f.number,
            )
            for f, relation in setting.spare.items()
        ]
        facts = knowledge.facts.about(names, equations=True)
        neighbours = {n for f in facts[:3] for n in trees.names_in(f.left, f.right)}
        for fact in dict.fromkeys(
            [*self.cited, *facts, *knowledge.facts.about(neighbours, equations=True)]
        ):
            own = set(trees.names_in(fact.left, fact.right))
            is_near = fact in self.cited or display - fact.place.display <= 2 * NEAR
            if fact.standing != "given" and not is_near:
                continue
            is_kept = fact.is_passing and fact.left.value in setting.unspecialised
            is_equation = fact.sign == "=" and not fact.is_definition and not is_kept
            if (
                is_equation
                and view.admits(fact, knowledge.place)
                and (is_near or len(own - names) <= 1)
            ):
                found.append(fact)
        found.sort(key=lambda fact: (fact not in self.cited, -fact.number))
        latest = sorted(found, key=lambda fact: -fact.number)
        alike = sorted(
            found, key=lambda f: len(names.symmetric_difference(trees.names_in(f.left, f.right)))
        )
        together = [found[:_MAX_EQUATIONS]] * any(map(is_transcendental, found[:2]))
        for some in (
            *together,
            alike[:1],
            latest[:1],
            found[:_MAX_EQUATIONS],
            found[:2],
            alike[1:2],
        ):
            if kept := self._binding(trial, some):
                yield kept

    def _binding(self, trial: Trial, equations: Sequence[Fact]) -> list[Fact]:
        """Less those that a name of their own can satisfy, whatever the others are."""
        with suppress(NotRead):
            setting = Trial(
                self.knowledge, self.goal, replace(trial.choice, equations=equations)
            ).setting
            wanted = setting.reach(trial.goal)
            names = {
                f: setting.reach(setting.take(f.relation)) - set(setting.let) for f in equations
            }
            while True:
                counts = Counter(name for own in names.values() for name in own)
                linked = wanted.union(*(own for own in names.values() if own & wanted - {"t"})) - {
                    "t"
                }
                loose = [
                    f
                    for f, own in names.items()
                    if not own & linked or any(counts[n] == 1 for n in own - wanted - {"t"})
                ]
                if not loose:
                    return list(names)
                del names[loose[0]]
        return []

    def _bounds(self, trial: Trial) -> list[Fact]:
        """The latest inequalities between the relation's own names, but for their signs."""
        knowledge, names = self.knowledge, {*trial.setting.let, *trial.setting.free}
        is_order = not trial.is_equation
        if not is_order and not any(
            part.kind == "call"
            for n in (trial.goal, *trial.setting.let.values())
            for part in walk(n)
        ):
            return []
        view, found = View(takes_passing=True, without=self.without), []
        subjects: set[tuple[frozenset[str], int]] = set()
        for fact in dict.fromkeys(
            [*self.conditions, *self.cited, *knowledge.facts.about(names, equations=False)]
        ):
            own = frozenset(trees.names_in(fact.left, fact.right))
            is_near = fact in self.cited or knowledge.place.display - fact.place.display <= NEAR
            is_sign = (
                fact.left.value in trial.setting.free
                and trees.is_zero(fact.right)
                and fact.standing == "given"
            )
            bears = own <= names or (is_order and is_near and bool(own & names))
            if fact.sign in ("=", "~", "!=") or not bears or not view.admits(fact, knowledge.place):
                continue
            # Another passage's bound on the same names is another case.
            if not any(own == names_ and at != fact.place.passage for names_, at in subjects):
                subjects.add((own, fact.place.passage))
                found += [fact] * (not is_sign)
        return sorted(found, key=lambda fact: not _is_simple_bound(fact))[:_MAX_BOUNDS]

    def _tried(self, choice: Choice) -> Trial | None:
        """The trial, if it holds. Otherwise it is noted."""
        try:
            trial = Trial(self.knowledge, self.goal, choice)
        except NotRead as error:
            self.fault = self.fault or error
            return None
        if (
            key := (*(fact.number for fact in trial.premises), None, len(choice.equations))
        ) in self._seen:
            return None
        self._seen.add(key)
        self._solves += bool(choice.equations)
        bounds = self._bounds(trial)
        for kept in dict.fromkeys(map(tuple, (bounds, bounds[:2], bounds[:1]))) if bounds else ():
            with suppress(NotRead):
                bounded = Trial(self.knowledge, self.goal, replace(choice, bounds=kept)).fit()
                if bounded.is_consistent:
                    return self._noted(bounded)
        try:
            return self._noted(trial) if trial.fit().is_consistent else None
        except NoValue:
            self.unsampled = self.unsampled if choice.equations else trial
        except NotRead as error:
            self.fault = self.fault or error
            self.misfits += [trial] * isinstance(error, Misfit)
        return None

    def _noted(self, trial: Trial) -> Trial | None:
        if trial.holds() and not _is_vacuous(trial):
            return trial
        self.failed.append(trial)
        return None

    def _pared(self, trial: Trial, mended: Node | None = None) -> Trial:
        """With no premise and no habit that it, or its `mended` form, can do without."""

        def without(fact: Fact | None) -> Choice:
            choice = trial.choice
            return replace(
                choice,
                view=View(
                    is_shallow=choice.view.is_shallow,
                    only=[each for each in trial.setting.used if each is not fact],
                    without=choice.view.without,
                    cited=self.cited,
                ),
                equations=[each for each in choice.equations if each is not fact],
                bounds=[each for each in choice.bounds if each is not fact],
                symmetric=choice.symmetric and fact is not None,
            )

        # Few samples meet an equation in sines, and none of them may show that it is needed.
        premises = [
            f
            for f in trial.premises
            if (trial.is_equation or not _is_simple_bound(f)) and not is_transcendental(f)
        ]
        premises = premises if trial.premises[1:] or trial.choice.bounds or mended else []
        doubtful = sorted(
            dict.fromkeys([*reversed(trial.setting.used), *premises]),
            key=lambda f: (f.standing != "suspect", not f.is_passing, f.is_definition),
        ) * bool(premises)
        for fact in [
            *doubtful[:_MAX_DROPPED],
            *[None] * bool(trial.habits and trial.is_equation and not mended),
        ]:
            if fact is None or fact in trial.premises:
                with suppress(NotRead):
                    lighter = Trial(self.knowledge, self.goal, without(fact)).fit()
                    if (
                        lighter.is_consistent
                        and not (mended and lighter.holds())
                        and lighter.holds(mended, region=int(not trial.holds(mended, region=0)))
                    ):
                        trial = lighter
        return trial

    def mend(self) -> Mend | None:
        """One slip that would explain the failure, with as few premises as will do."""
        trials = sorted(
            self.failed, key=lambda trial: (bool(trial.choice.equations), len(trial.premises))
        )
        direct = [
            trial for trial in trials if not trial.choice.equations and len(lone_names(trial)) <= 2
        ]
        solved = [trial for trial in trials if trial.choice.equations]
        idle = None
        # One trial for each way of defining the relation's own names.
        own = trees.names_in(self.goal)
        distinct = {
            tuple(trial.setting.origins.get(n) for n in own): trial for trial in reversed(direct)
        }
        ways = sorted(distinct.values(), key=direct.index)
        for trial in dict.fromkeys([*ways[:_MAX_WAYS], *direct[-1:], *solved[:3]]):
            for found in islice(mends(trial), 3):
                found = replace(found, trial=self._pared(trial, found.relation))
                if not (found.is_copy or found.is_substitution):
                    return found
                idle = idle or found
        return idle

    def failing(self, choice: Choice) -> Trial | None:
        with suppress(NotRead):
            trial = Trial(self.knowledge, self.goal, choice).fit()
            return trial if trial.is_consistent and not trial.holds() else None
        return None

    def refit(self) -> Mend | None:
        """One slip after which shapes that did not fit do, and the relation seems to hold."""
        if trees.size_of(self.goal) > 150:
            return None
        changes = slips(self.goal, (), matrices=True)
        for kind, relation in islice((c for c in changes if c[0] in _OF_SHAPES), _MAX_SLIPS // 5):
            for misfit in dict.fromkeys(
                [self.misfits[0], *sorted(self.misfits, key=lambda t: -len(t.premises))[:2]]
            ):
                with suppress(NotRead):
                    trial = Trial(self.knowledge, relation, misfit.choice).fit()
                    if trial.is_equation and trial.holds():
                        return Mend(trial, kind, trial.says)
        return None

    def is_saved_as_scalars(self) -> bool:
        for trial in self.failed[:3] + self.misfits[:3]:
            with suppress(NotRead):
                if (
                    Trial(self.knowledge, self.goal, replace(trial.choice, scalars=True))
                    .fit()
                    .holds()
                ):
                    return True
        return False


def is_transcendental(fact: Fact) -> bool:
    calls = (node.value for node in walk(fact.relation) if node.kind == "call")
    return not fact.is_definition and any(name in (*TRIGONOMETRIC, "exp", "log") for name in calls)


def _is_simple_bound(fact: Fact) -> bool:
    return fact.sign != "=" and fact.left.kind == "name" and trees.is_printed_number(fact.right)


def _is_vacuous(trial: Trial) -> bool:
    """Whether the premises make the relation true by wiping out what nothing says is zero."""
    if not trial.premises or any(map(trees.is_zero, trial.goal.children)):
        return False
    quantities = trial.knowledge.quantities
    names = [name for name, body in trial.setting.let.items() if not trees.is_zero(body)]
    parts = [trees.name(name) for name in names if not quantities[name].order]
    if trial.choice.equations and trial.says.kind == "chain":
        parts += trial.says.children
    return any(map(trial.vanishes, parts))


def lone_names(trial: Trial) -> list[str]:
    """The free names that occur once when the definitions are written out, and so cannot cancel."""
    counts: dict[str, Counter[str]] = {}

    def counted(node: Node) -> Counter[str]:
        total = Counter[str]()
        for name in trees.each_name(node):
            if name in trial.setting.let and name not in counts:
                counts[name] = counted(trial.setting.let[name])
            total.update(counts.get(name, {name: 1}))
        return total

    return [name for name, count in counted(trial.goal).items() if count == 1]


def mends(trial: Trial) -> Iterator[Mend]:
    says = trial.says
    if says.kind != "chain" or trees.size_of(says) > 400:
        return
    own = [name for name in trees.names_in(says) if name not in trial.sizes.values()]
    names = list(dict.fromkeys([*own, *trial.symbols]))[:12]
    has_matrices = any(sort.kind != "scalar" for sort in trial.sorts.values())
    zeros = _zeros(says)
    changes = [
        *islice(slips(says, names, matrices=has_matrices), 2 * _MAX_SLIPS),
        *_omissions(says),
        *_throughout(says, names),
    ]
    # The left side has been printed before, or is what is being worked out.
    changes.sort(key=lambda change: change[1].children[0] is not says.children[0])
    is_dear = any(
        trees.is_binder(n) or trees.is_call(n, "diff")
        for part in (says, *trial.let.values())
        for n in walk(part)
    )
    for kind, relation in changes[: _MAX_SLIPS // 3 if is_dear else 2 * _MAX_SLIPS]:
        with suppress(NotRead):
            if trial.may_hold(relation) and trial.holds(relation) and _zeros(relation) <= zeros:
                yield Mend(trial, kind, relation)


def _omissions(node: Node) -> Iterator[tuple[str, Node]]:
    """Slips that are too bold to offer for a claim as written, but tell where a chain breaks."""
    if node.kind == "sum":
        terms = trees.signed_terms(node)
        yield from (
            ("an extra term", trees.added(terms[:at] + terms[at + 1 :])) for at in range(len(terms))
        )
        for at, (sign, term) in enumerate(terms):
            factors = trees.signed_factors(term)
            for cut in (cut for cut in range(1, len(factors)) if factors[cut][0] == "*"):
                parts = [
                    (sign, trees.multiplied(factors[:cut])),
                    ("+", trees.multiplied(factors[cut:])),
                ]
                yield "a missing plus sign", trees.added([*terms[:at], *parts, *terms[at + 1 :]])
    elif node.kind == "product":
        factors = trees.signed_factors(node)
        for at in (
            at for at, (_, factor) in enumerate(factors) if factor.kind in ("transpose", "sum")
        ):
            yield "a misplaced or extra factor", trees.multiplied(factors[:at] + factors[at + 1 :])
    for at, child in enumerate(node.children):
        yield from ((kind, node.with_child(at, changed)) for kind, changed in _omissions(child))


def _throughout(relation: Node, names: Sequence[str]) -> Iterator[tuple[str, Node]]:
    """One slip that is made wherever a name, or a name with its siblings, stands on one side."""

    def changed(node: Node, values: Mapping[str, Node]) -> Node:
        if node.kind == "name":
            return values.get(node.value, node)
        return trees.mapped(node, lambda child: changed(child, values))

    for at in (1, 0):
        side = relation.children[at]
        own = trees.names_in(side)
        for name in own[:8]:
            siblings = [other for other in own if other.partition("_")[0] == name.partition("_")[0]]
            for group in dict.fromkeys([(name,), tuple(siblings)]):
                values = {each: negated(trees.name(each)) for each in group}
                yield "a sign, throughout", relation.with_child(at, changed(side, values))
            for other in (other for other in names if other != name and other[0] == name[0]):
                yield (
                    "a wrong symbol",
                    relation.with_child(at, changed(side, {name: trees.name(other)})),
                )


def _zeros(node: Node) -> int:
    """A new one would mend a relation by wiping a part of it out."""
    return sum(trees.is_zero(part) for part in walk(node))
