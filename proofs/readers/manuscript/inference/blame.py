"""What to make of a relation that does not seem to follow: a given, a slip, or unknown context.

One false alarm costs more than ten missed slips, so each doubt here lowers the charge.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from proofs.readers.latex.tokens import leaves
from proofs.readers.latex.vocabulary import TRIGONOMETRIC
from proofs.readers.manuscript.inference import prose, trees
from proofs.readers.manuscript.inference.facts import roots_of
from proofs.readers.manuscript.inference.occasions import Occasion
from proofs.readers.manuscript.inference.searching import NEAR, Mend, Search, lone_names
from proofs.readers.manuscript.inference.shapes import Misfit
from proofs.readers.manuscript.inference.trials import Trial
from proofs.readers.syntax.syntax import walk

# Two values that differ by less than this share may be roundings of each other.
_NEAR = 0.05
# No value of a name that the text may have fixed would pass for one of these.
_PLAIN_SLIPS = (
    "a sign",
    "a number or index",
    "one digit",
    "an exponent",
    "a wrong function",
    "a constant factor",
    "a square root",
    "a missing plus sign",
)
# These would turn many a short equation into an identity.
_BOLD_SLIPS = ("a missing plus sign", "an extra term", "a sign, throughout", "a wrong symbol")
_OF_MATRICES = ("a transpose", "the order of a product", "an inverse")
# Sizes of relations, in nodes.
_SHORT, _LONG, _CONVINCING = 6, 12, 22
_INEXACT = "the text says that it is not exact"
_AS_SCALARS = "it would if its names were real scalars: write `% lemmata: read A, B as scalars`"
_CONTEXT = "It does not follow from the equations that were read, and may rest on others."


@dataclass(frozen=True)
class Blame:
    """`reason` leaves the step untried, with a `query` if there is one. Otherwise the `trial` goes
    to the provers, and `doubt` is why its failure would not be a slip.
    """

    is_given: bool = False
    reason: str = ""
    query: str = ""
    trial: Trial | None = None
    mend: Mend | None = None
    doubt: str = ""
    asks: bool = False
    is_sampled: bool = True
    in_chain: bool = False

    @property
    def is_suspect(self) -> bool:
        is_tried = self.trial is not None and self.is_sampled and bool(self.trial.symbols)
        return bool(self.query) or (is_tried and (self.asks or not self.doubt))


def blame_for(search: Search, occasion: Occasion, *, detour: Trial | None) -> Blame:
    """With a `detour`, the chain is right again once this link's right side is left out."""
    is_detour = detour is not None
    left, right = search.goal.children
    is_named = trees.is_name(left) or trees.is_name(right)
    is_computed = (occasion.is_chained or occasion.is_repeated) and not is_named
    is_step = is_computed or occasion.is_derived or occasion.mark == "step"
    unexplained = Blame(is_given=not is_step or _starts_anew(search, occasion), reason=_CONTEXT)
    if search.unsampled and not search.failed:
        return _unsampled(search.unsampled, occasion, unexplained, is_named=is_named)
    if not search.failed or (
        search.misfits and all(not t.premises for t in search.failed) and is_step
    ):
        return _of_fault(search, occasion, is_computed=is_computed, is_step=is_step)
    fullest = max(
        search.failed, key=lambda trial: (not trial.choice.equations, len(trial.premises))
    )
    if closed := next((trial for trial in search.failed if not trial.symbols), None):
        return _of_numbers(closed, occasion, unexplained, is_named=is_named)
    if occasion.link.sign != "=":
        return (
            replace(unexplained, is_given=True)
            if occasion.link.sign in ("~", "!=")
            else unexplained
        )
    # Something is set to zero, or given a value.
    is_set = any(map(trees.is_printed_number, (left, right))) and not is_detour
    if is_set and (occasion.is_chained or is_named or not occasion.is_derived):
        return Blame(is_given=True)
    mend = search.mend()
    if excuse := next(_excuses(search, occasion, mend.trial if mend else fullest, mend), ""):
        is_identity = mend is not None and not is_named and not mend.trial.premises
        return Blame(
            is_given=unexplained.is_given and not (is_identity or excuse == _AS_SCALARS),
            reason=f"It does not hold as read, but {excuse}.",
        )
    if mend is None:
        return (detour and _of_detour(search, detour)) or _unmended(
            search, occasion, unexplained, is_computed=is_computed
        )
    return _mended(mend, occasion, unexplained, is_computed=is_computed, is_detour=is_detour)


def _starts_anew(search: Search, occasion: Occasion) -> bool:
    """Whether it names what a chain goes on to work out, or is all that is known of a signal."""
    (left, right), links = search.goal.children, occasion.chain.links
    if occasion.mark == "step" or occasion.link.sign != "=":
        return False
    ours, theirs = (set(trees.names_in(side)) for side in (left, right))
    if theirs < ours and theirs in ({"s"}, {"z"}, {"lambda"}):
        # Its coefficients are to be matched.
        return True
    if trees.is_zero(right) and occasion.plan.rows_below and len(links) == 1:
        # The rows below solve it.
        return True
    if occasion.link not in links[:2]:
        return False
    if trees.is_name(left):
        return occasion.link is not links[-1] or occasion.is_chained
    knowledge = occasion.knowledge
    unknown = [
        name
        for name, count in Counter(trees.each_name(search.goal)).items()
        if count == 1 and name in trees.names_in(left) and name in knowledge.quantities
        and knowledge.quantities[name].place and not knowledge.quantities[name].order
        and not any(knowledge.facts.definitions(name, knowledge.place))
    ]  # fmt: skip
    return occasion.is_chained and bool(unknown) and trees.size_of(left) < 6


def _excuses(search: Search, occasion: Occasion, trial: Trial, mend: Mend | None) -> Iterator[str]:
    """Why the relation may be right after all, in a way that is not worth a question."""
    # One slip that makes a calculation come out shows that its notation was read rightly.
    is_telling = mend is not None and not mend.is_copy and mend.kind in _PLAIN_SLIPS
    moot = list(occasion.chain.doubts) if is_telling else []
    # No approximation turns a sign or a whole coefficient into another.
    is_exact = (
        mend is not None
        and mend.kind in _PLAIN_SLIPS[:3]
        and not any(map(trees.is_zero, walk(trial.goal)))
    )
    moot += [_INEXACT] * (is_telling and is_exact and not trees.has_decimals(trial.goal))
    yield from (doubt for doubt in _of_wording(occasion) if doubt not in moot)
    if any(part.value in ("inf",) for part in walk(trial.says)):
        yield "it may be meant where its sum, integral or limit converges"
    if trial.setting.is_idle:
        yield "nothing says how it varies"
    if any(each.holds(region=2) for each in search.failed):
        yield "it may hold for the values that are meant"
    has_decimals = trees.has_decimals(trial.says, *trial.let.values())
    if has_decimals and any(each.gap < _NEAR for each in search.failed):
        yield "its numbers may be rounded"
    if not _is_about_matrices(trial) and search.is_saved_as_scalars():
        yield _AS_SCALARS
    if _has_unread_parts(trial if mend else search.failed[0]) and not is_telling:
        yield "a part of it was not read"


def _has_unread_parts(trial: Trial) -> bool:
    quantities = trial.knowledge.quantities
    return any(quantities[name].family.is_opaque for name in trial.symbols if name in quantities)


def _of_wording(occasion: Occasion) -> Iterator[str]:
    sign = occasion.link.printed_sign
    if occasion.mark == "step":
        return
    words = f"{occasion.lead} {prose.follow_up(occasion.plan.source.after)}"
    if prose.UNTRUE.search(words):
        yield "the text says that it may not be meant to"
    if prose.INEXACT.search(words):
        yield _INEXACT
    if "{" in sign or sign in (r"\equiv", "≡"):
        yield "its sign carries a remark"
    if _has_convention(occasion):
        yield "its angles may be in degrees, or its logarithms decimal"
    yield from occasion.chain.doubts


def _is_about_matrices(trial: Trial) -> bool:
    shaped = [sort for sort in trial.sorts.values() if sort.kind != "scalar"]
    return bool(shaped) and all(sort.is_firm for sort in shaped)


def _mended(
    mend: Mend, occasion: Occasion, unexplained: Blame, *, is_computed: bool, is_detour: bool
) -> Blame:
    """That one slip should make a long relation follow is seldom chance, and less so in a chain."""
    trial = mend.trial
    if any(fact.standing == "suspect" for fact in roots_of(trial.premises)):
        return Blame(reason="It rests on an earlier step that is in doubt.")
    accused = Blame(trial=trial, mend=mend, in_chain=is_computed, asks=True)
    if occasion.mark == "step":
        return accused
    is_chance = _may_be_chance(mend, occasion, is_computed=is_computed)
    if mend.is_substitution or (is_chance and not is_detour):
        return unexplained
    is_plain, size = mend.kind in _PLAIN_SLIPS, trees.size_of(trial.says)
    is_reordered = occasion.is_chained and is_plain and size >= _LONG and not trial.premises
    doubts = {
        "it may be meant to differ from what it resembles": mend.is_copy and not is_reordered,
        "it may hold though the formulas inside its two sides differ": trial.is_termwise,
        "a part of it was not read": _has_unread_parts(trial),
        "its matrices may commute or be symmetric": mend.kind in _OF_MATRICES,
        "an equation that was not read may explain it": not is_plain and _may_rest_on_more(trial),
    }
    if not (is_detour and is_plain):
        is_new = occasion.is_introduced or (size < _LONG and not occasion.is_derived)
        # A second formula for one name is a second case, unless the words say plainly otherwise.
        is_case = not occasion.is_derived or bool(prose.ANOTHER.search(occasion.lead))
        is_new |= is_case and trial.printed.children[0].value in trial.let
        is_new &= not (occasion.is_chained or (is_plain and _is_rate_of_formula(trial)))
        standings = {fact.standing for fact in roots_of(trial.premises)}
        doubts |= {
            "a name may have changed its meaning since its definition": _is_far(trial),
            "it may be a new definition": bool(trial.premises) and not is_computed and is_new,
            "a value in the text may not apply here": any(f.is_passing for f in trial.premises),
            "it rests on a step that could not be checked": "unchecked" in standings,
            "it may not be meant to follow from these equations": bool(trial.choice.equations)
            and not (is_computed or occasion.is_derived or (is_plain and size >= _CONVINCING)),
        } | _asking(occasion, trial)
    return replace(accused, doubt=next((text for text, holds in doubts.items() if holds), ""))


def _may_be_chance(mend: Mend, occasion: Occasion, *, is_computed: bool) -> bool:
    """Whether a given, or a second case, could well lie one slip away from what follows."""
    trial, place = mend.trial, occasion.knowledge.place
    premises, size, is_plain = trial.premises, trees.size_of(trial.says), mend.kind in _PLAIN_SLIPS
    if trial.choice.equations and not is_plain and not _has_stray_name(mend):
        return True
    if trial.choice.equations and mend.kind == "a missing symbol":
        return True
    if is_computed:
        is_second_case = occasion.is_repeated and not occasion.is_derived
        return mend.is_copy and (is_second_case or mend.kind in _BOLD_SLIPS[1:] or size < _SHORT)
    if is_plain and size >= _CONVINCING and not mend.is_copy and not _is_far(trial):
        return False
    if not premises:
        is_equation = occasion.is_posed or occasion.is_one_of_several or _is_solved_next(occasion)
        return is_equation or mend.is_copy or mend.kind in _BOLD_SLIPS or size <= _SHORT + 2
    head = trial.printed.children[0].value
    rows = (fact for fact in premises if fact.place == place and fact.is_definition)
    is_second_case = any(fact.left.value == head for fact in rows)
    is_stale = any(f.place.passage != place.passage and f not in occasion.cited for f in premises)
    # Nobody defines the rate of what has a formula.
    is_bound = occasion.is_derived or occasion.is_chained or _is_rate_of_formula(trial)
    is_presented = is_bound or (is_plain and not occasion.is_introduced)
    return (
        is_second_case
        or not is_presented
        or size < (_SHORT - 1 if is_bound and is_plain else _SHORT + 2)
        or (mend.is_copy and not _is_miscopied(mend, occasion))
        or (not is_plain and (is_stale or not _has_stray_name(mend)))
        or (_is_far(trial) and size < _LONG)
    )


def _has_stray_name(mend: Mend) -> bool:
    """Whether the slip is a symbol that no equation has had before, or changes none."""
    gone = set(trees.names_in(mend.trial.says)) - set(trees.names_in(mend.relation))
    if mend.relation.children[0].value in trees.names_in(mend.relation.children[1]):
        return False
    return all(map(mend.trial.knowledge.facts.is_new, gone)) and (
        bool(gone) or mend.kind != "a wrong symbol"
    )


def _is_rate_of_formula(trial: Trial) -> bool:
    head = trial.printed.children[0]
    fact = trial.setting.origins.get(head.value) if head.kind == "name" else None
    quantities, place = trial.knowledge.quantities, trial.knowledge.place
    is_near = fact is not None and place.display - fact.place.display <= NEAR
    return (
        is_near
        and fact is not None
        and quantities[fact.left.value].order < quantities[head.value].order
    )


def _is_far(trial: Trial) -> bool:
    """Whether a premise may have been replaced in between, by something that was not read."""
    place, unread = trial.knowledge.place, trial.knowledge.last_unread
    return any(
        place.display - fact.place.display > 10 * NEAR
        or (fact.place.section != place.section and unread > fact.place.display)
        for fact in trial.premises
    )


def _asking(occasion: Occasion, trial: Trial) -> dict[str, bool]:
    source, names = occasion.plan.source, {*trial.setting.free}
    facts = occasion.knowledge.facts.about(names, equations=True)
    here = occasion.knowledge.place
    return {
        "a remark or an assumption in the text may explain it": occasion.has_remark
        or bool(trial.symbols and prose.ASSUMED.search(occasion.near)),
        "an earlier equation between its names may explain it": any(
            fact.place.heading == here.heading and fact.standing == "given"
            and fact not in trial.premises
            and set(trees.names_in(fact.left, fact.right)) <= names and fact.is_passing
            for fact in facts
        ),
        "the text around it was not understood": not occasion.is_chained
        and not prose.is_understood(source.before[-600:] + source.after[:300]),
    }  # fmt: skip


def _may_rest_on_more(trial: Trial) -> bool:
    """Whether a name that one side lacks might be worth what the other has in its place."""
    left, right = (trial.setting.reach(side) - set(trial.let) for side in trial.goal.children)
    return left != right or bool(trial.premises)


def _is_miscopied(mend: Mend, occasion: Occasion) -> bool:
    """A long formula that is derived again with another sign or power is seldom a new one."""
    is_long = trees.size_of(mend.relation) >= 10
    is_near = all(f.place.passage == occasion.knowledge.place.passage for f in mend.trial.premises)
    is_own_row = any(f.place == occasion.knowledge.place for f in mend.trial.premises)
    return (
        is_long
        and is_near
        and not is_own_row
        and occasion.is_derived
        and mend.kind in ("a sign", "an exponent", "a transpose")
    )


def _is_solved_next(occasion: Occasion) -> bool:
    after = re.split(r"\n\n|\f", occasion.plan.source.after)[0]
    return any(re.match(r"[^=]{1,12}=", latex) for latex in prose.formulas(after)[:2])


def _unmended(
    search: Search, occasion: Occasion, unexplained: Blame, *, is_computed: bool
) -> Blame:
    """With no one slip to show, only a calculation that brings in nothing new is questioned."""
    for trial in sorted(search.failed, key=lambda trial: len(trial.premises)):
        left, right = (
            trial.setting.reach(side) - set(trial.let) - {"t"} for side in trial.goal.children
        )
        is_closed = left == right and not lone_names(trial) and not trial.choice.equations
        is_near = all(
            f.place.heading >= occasion.knowledge.place.heading - 1 for f in trial.premises
        )
        is_named = trees.is_name(trial.printed.children[0])
        if (
            left == right
            and is_near
            and not trial.choice.equations
            and (is_computed or (occasion.is_derived and not is_named))
            and _mostly_agrees(trial)
        ):
            return Blame(
                trial=trial,
                in_chain=is_computed,
                asks=True,
                doubt="only some of its entries differ, and a name may have changed",
            )
        if (
            is_closed
            and not trial.premises
            and not occasion.is_repeated
            and (is_computed or not occasion.is_posed)
        ):
            if _is_off_by_a_constant(trial) and not occasion.is_one_of_several:
                doubt = next(
                    (text for text, holds in _asking(occasion, trial).items() if holds), ""
                )
                return Blame(trial=trial, in_chain=is_computed, asks=True, doubt=doubt)
            if (
                is_computed
                and not _has_functions(trial)
                and all(sort.kind == "scalar" for sort in trial.sorts.values())
            ):
                return Blame(
                    trial=trial,
                    in_chain=True,
                    asks=True,
                    doubt="it may be an equation between its names",
                )
    return unexplained


def _of_detour(search: Search, detour: Trial) -> Blame | None:
    """A side between two equal ones should equal them, unless it has names that they lack."""
    trial = search.failing(replace(detour.choice, view=replace(detour.choice.view, only=None)))
    if trial is None or any(f.standing == "suspect" for f in roots_of(trial.premises)):
        return None
    before, own = (trial.setting.reach(side) - set(trial.let) for side in trial.goal.children)
    new = own - before
    letters = {
        trial.knowledge.quantities[n].family.letter
        for n in before
        if n in trial.knowledge.quantities
    }
    if (
        detour.choice.equations
        or new - letters
        or len(before - own) > len(new)
        or _has_functions(trial)
    ):
        return None
    return Blame(
        trial=trial, in_chain=True, asks=True, doubt="an equation that was not read may explain it"
    )


def _has_functions(trial: Trial) -> bool:
    quantities = trial.knowledge.quantities
    families = [
        (quantities[n].family, quantities[n].order) for n in trial.symbols if n in quantities
    ]
    return len(set(families)) < len(families) or bool(trial.setting.functions)


def _mostly_agrees(trial: Trial) -> bool:
    """Whether two matrices are equal in more of their varying entries than they differ in."""
    left, right = map(trial.values.of, trial.says.children)
    is_equal = (abs(left - right) < 1e-9).all(axis=0)
    varies = abs(left - left[:1]).max(axis=0) > 1e-9
    return left.shape == right.shape and (is_equal & varies).sum() >= max((~is_equal).sum(), 2)


def _is_off_by_a_constant(trial: Trial) -> bool:
    gaps = trial.values.of(trees.minus(*trial.says.children))
    return bool(abs(gaps - gaps[:1]).max() < 1e-9)


def _of_numbers(trial: Trial, occasion: Occasion, unexplained: Blame, *, is_named: bool) -> Blame:
    """Arithmetic, perhaps with the values of names put in. The provers allow for rounding."""
    left, right = trial.printed.children
    sign, has_premises = occasion.link.sign, bool(trial.premises)
    is_close = sign in ("=", "~") and trial.gap < _NEAR and trees.has_decimals(right)
    is_copy = all(trees.is_printed_number(body) for body in trial.let.values()) and is_named
    if has_premises and (is_copy or not (is_close or occasion.is_chained or occasion.is_derived)):
        return Blame(is_given=True) if is_copy or trees.is_printed_number(right) else unexplained
    silent = {
        "it may be a contradiction that is meant": trees.is_printed_number(left)
        and trees.is_printed_number(right),
        "its numbers may be rounded": has_premises and trial.gap < 2 * _NEAR,
        "the values of its names may be those of another example": any(
            fact.place.passage != occasion.knowledge.place.passage
            or fact.standing in ("suspect", "unchecked")
            for fact in trial.premises
        )
        or (
            has_premises
            and not occasion.is_chained
            and trees.is_printed_number(right)
            and not trees.has_decimals(right)
        ),
    } | dict.fromkeys(_of_wording(occasion), True)
    asking = {
        "it may be a test that is meant to fail": sign not in ("=", "~"),
        "the values of its names may have changed": has_premises,
    } | _asking(occasion, trial)
    for doubts in (silent, asking):
        if doubt := next((text for text, holds in doubts.items() if holds), ""):
            return Blame(trial=trial, doubt=doubt, asks=doubts is asking, is_sampled=False)
    return Blame(trial=trial, is_sampled=False)


def _unsampled(trial: Trial, occasion: Occasion, unexplained: Blame, *, is_named: bool) -> Blame:
    """The provers may do what floats cannot, such as a limit or a transform."""
    declared = occasion.knowledge.declared
    uses_comments = any(name in declared and not declared[name].is_symbol for name in trial.symbols)
    left, right = (trial.setting.reach(side) - set(trial.let) for side in trial.goal.children)
    if trial.setting.functions or not (uses_comments or right <= left or left <= right):
        return unexplained
    if (is_named and not trial.premises and not uses_comments) or (
        left != right and unexplained.is_given and not uses_comments
    ):
        return unexplained
    doubts = {
        **dict.fromkeys(_of_wording(occasion), True),
        "it may be a condition, or hold in a range": occasion.link.sign != "=",
        "it rests on what the earlier equations say of its names": left != right
        or bool(trial.premises),
        "it may be a given": not occasion.is_chained and occasion.is_posed and bool(trial.symbols),
    }
    doubt = next((text for text, holds in doubts.items() if holds), "")
    return Blame(trial=trial, doubt=doubt, is_sampled=False, in_chain=occasion.is_chained)


def _of_fault(search: Search, occasion: Occasion, *, is_computed: bool, is_step: bool) -> Blame:
    if search.fault is None:
        return Blame(is_given=not is_step, reason="No values were found that meet its premises.")
    if not isinstance(search.fault, Misfit):
        return Blame(is_given=not is_step, reason=f"As it was read, {search.fault}.")
    reason = f"Its shapes do not fit as they were read: {search.fault}."
    is_telling = trees.size_of(search.goal) > _SHORT + 2 and not any(_of_wording(occasion))
    if is_telling and (mend := search.refit()):
        return Blame(reason=reason, query=reason, mend=mend)
    return Blame(is_given=not is_step, reason=reason)


def _has_convention(occasion: Occasion) -> bool:
    tokens = list(leaves(occasion.link.step.tokens))
    texts = {token.text.lstrip("\\") for token in tokens}
    has_angle = any(text.removeprefix("arc") in (*TRIGONOMETRIC, "arg") for text in texts)
    has_degrees = any(token.kind == "number" and len(token.text) > 1 for token in tokens)
    has_names = any(token.kind == "letter" for token in tokens)
    return "log" in texts or (has_angle and "pi" not in texts and (has_degrees or not has_names))
