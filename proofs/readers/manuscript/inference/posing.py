"""A trial as a claim for the provers, with all that was assumed on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from proofs.audit import Claim, Guess
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.blame import Blame
from proofs.readers.manuscript.inference.sorts import HABIT, NOTATION
from proofs.readers.manuscript.inference.trials import DOUBLE_SIGN, Trial
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import walk


def held(claim: Claim, trial: Trial, before: Sequence[str] = ()) -> Claim:
    """`before` names the row that its left side comes from."""
    claim = _posed(claim, trial, usual=not trial.holds(region=0))
    guess = claim.guess or Guess()
    premises = tuple(dict.fromkeys((*before, *guess.premises)))
    doubt = "it held at every sample, and may be meant for fewer values than were read"
    return replace(claim, guess=replace(guess, premises=premises, doubt=doubt))


def meant(claim: Claim, meaning: str, sources: Sequence[str]) -> Claim:
    guess = claim.guess or Guess()
    guess = replace(guess, assumed=(meaning, *guess.assumed), premises=(*sources, *guess.premises))
    return replace(claim, guess=guess)


def blamed(claim: Claim, blame: Blame) -> Claim:
    mend = blame.mend
    correction = text_of(mend.relation) if mend else ""
    if blame.trial is None:
        query = blame.query and (
            f"{blame.query} These would fit, and seem to hold: {correction}. If a name is of "
            "another shape, write a comment such as `% lemmata: read x as a scalar`."
        )
        reading = dict(_origins(mend.trial, usual=False)) if mend else {}
        return replace(claim, guess=Guess(reading, obstacle=blame.reason, query=query))
    usual = blame.is_sampled and not (mend and blame.trial.holds(mend.relation, region=0))
    claim = _posed(claim, blame.trial, usual=usual)
    guess = replace(
        claim.guess or Guess(),
        doubt=blame.doubt,
        worth_asking=blame.asks,
        in_chain=blame.in_chain,
        is_sampled=blame.is_sampled,
        correction=correction,
        slip=mend.kind if mend else "",
    )
    return replace(claim, guess=guess)


def _posed(claim: Claim, trial: Trial, *, usual: bool) -> Claim:
    """With `usual`, the parameters are positive and the roots are real."""
    symbols: dict[str, str] = {}
    for name, kind, _ in trial.declarations(positive=usual):
        if name in trial.setting.functions:
            count = trial.setting.functions[name][1]
            is_sequence = any(
                trees.is_call(part, name) and set(trees.names_in(part)) & set(trial.counted)
                for node in (trial.says, *trial.let.values())
                for part in walk(node)
            )
            arguments = [f"{'index' if is_sequence else 'argument'}_{at}" for at in range(count)]
            symbols |= dict.fromkeys(arguments, "integer" if is_sequence else "real")
            name = f"{name}({', '.join(arguments)})"
        symbols[name] = kind
    roots = [f"{text_of(node)} >= 0" for node in trial.radicands] if usual else []
    signs = [f"{DOUBLE_SIGN}^2 = 1"] * (DOUBLE_SIGN in trial.sorts)
    let = {name: text_of(body) for name, body in trial.let.items()}
    premises = dict.fromkeys(fact.item for fact in (*trial.premises, *trial.signs.values()))
    printed = trial.knowledge.quantities.printed
    guess = Guess(
        dict(_origins(trial, usual=usual)),
        (*_assumed(trial, usual=usual), *dict.fromkeys(roots)),
        tuple(premises),
        trusts=("the reader's chain rule",) * trial.setting.is_differentiated,
        latex=claim.says.strip("$"),
        printed={n: printed[n] for n in (*trial.symbols, *trial.let) if n in printed},
    )
    return replace(
        claim,
        says=text_of(trial.says),
        assume=tuple(dict.fromkeys((*map(text_of, trial.assume), *roots, *signs))),
        symbols=symbols,
        let=let | trial.summed_sizes,
        guess=guess,
    )


def _origins(trial: Trial, *, usual: bool) -> Iterator[tuple[str, str]]:
    """How each name was read, and why."""
    quantities = trial.knowledge.quantities
    for name, kind, source in trial.declarations(positive=usual):
        family = quantities[name].family if name in quantities else None
        printed = f"; printed {family.written}" if family and family.written != name else ""
        sign = f" and {trial.signs[name].item}" if name in trial.signs else ""
        yield name, f"{kind}, from {source}{sign}{printed}"
    for name, body in trial.let.items():
        yield name, f"{text_of(body)}, from {trial.setting.origins[name].item}"


def _assumed(trial: Trial, *, usual: bool) -> Iterator[str]:
    kinds: dict[str, list[str]] = {}
    for name, kind, source in trial.declarations(positive=usual):
        if (source == HABIT or (source == NOTATION and kind != "real")) and name != DOUBLE_SIGN:
            kinds.setdefault("real" if kind == "positive" else kind, []).append(name)
    if scalars := kinds.pop("real", None):
        yield _said(scalars, "is a real scalar", "are real scalars")
    for kind, names in kinds.items():
        rows, _, columns = kind.partition(" x ")
        if rows == columns:
            yield _said(names, "is a square matrix", "are square matrices of one size")
        else:
            yield _said(names, f"is {kind}", f"are {kind}")
    if usual and (names := [name for name in trial.symbols if trial.is_parameter(name)]):
        yield _said(names, "is positive", "are positive")
    yield from (f"{name} is {trial.sorts[name].structure}" for name in trial.habits)
    if constants := [name for name in trial.setting.constants if name not in trial.let]:
        yield _said(constants, "is constant", "are constant")
    parts = [part for node in (trial.goal, *trial.setting.let.values()) for part in walk(node)]
    meanings = {"I": "i or j is the imaginary unit", "identity": "I is the identity"}
    yield from dict.fromkeys(
        meanings[p.value] for p in parts if p.kind == "constant" and p.value in meanings
    )
    if any(fact.is_transformed for fact in trial.premises):
        yield "a capital is the transform of its signal, which starts from rest"
    if trial.is_termwise:
        yield "the two sides differ only in these parts, under one operator"
    if DOUBLE_SIGN in trial.sorts:
        yield f"{DOUBLE_SIGN} is the double sign, 1 or -1"


def _said(names: Sequence[str], one: str, several: str) -> str:
    return f"{', '.join(names)} {several if names[1:] else one}"
