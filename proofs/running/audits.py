"""From audits to outcomes."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence

from proofs.audit import Audit
from proofs.readers.files.spelling import suggestion
from proofs.result import Result
from proofs.running.allowance import reading_allowance
from proofs.running.cache import Cache
from proofs.running.outcomes import AuditRun, Outcome
from proofs.running.pool import Pool
from proofs.running.settings import DEFAULT_MEMORY, DEFAULT_TIMEOUT, Settings
from proofs.running.worker import Failure, Reply, Task
from symbolic.errors import InputError

Place = tuple[int, int]
"""The positions of an audit, and of a claim in it."""

_REMEDIES = {
    "time-out": "Allow longer with --timeout, or split the claim or fix some of its symbols.",
    "memory limit": "Allow more with --memory, or split the claim or fix some of its symbols.",
    "crash": "This says nothing about the claim itself. Any traceback is shown by --verbose.",
    "internal error": "Please report this claim.",
}


def run_audit(
    audit: Audit,
    *,
    only: Sequence[str] = (),
    strict: bool = False,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    memory: int = DEFAULT_MEMORY,
    jobs: int | None = None,
) -> AuditRun:
    """Decide an audit's claims as `lemmata check` does: in workers, `timeout` seconds each.

    >>> from proofs import Audit, Claim
    >>> claims = [Claim("1", "sqrt(x^2) = x"), Claim("2", "sqrt(x^2) = abs(x)")]
    >>> run = run_audit(Audit("roots", "Roots", claims, symbols={"x": "real"}))
    >>> [outcome.result.verdict for outcome in run.outcomes], run.as_expected
    (['refuted', 'proved'], False)
    """
    if not isinstance(audit, Audit):
        raise InputError(f"audit must be one proofs.Audit, not {type(audit).__name__}")
    settings = Settings(seed=seed, strict=strict, timeout=timeout, memory=memory, jobs=jobs)
    places = prepare([audit], settings, [only] if isinstance(only, str) else only)
    with Pool([audit], [audit], settings) as pool:
        return AuditRun(audit, tuple(decide_all(pool, [audit], places)), settings)


def prepare(audits: Sequence[Audit], settings: Settings, only: Sequence[str] = ()) -> list[Place]:
    """The claims to run, once the audits that hold them are found to be well formed."""
    ids = list(dict.fromkeys(claim.id for audit in audits for claim in audit.claims))
    for wanted in only:
        if not any(_names(wanted, claim_id) for claim_id in ids):
            raise InputError(f"no claim has the id {wanted!r}; {suggestion(wanted, ids)}")
    places = [
        (number, position)
        for number, audit in enumerate(audits)
        for position, claim in enumerate(audit.claims)
        if not only or any(_names(wanted, claim.id) for wanted in only)
    ]
    from proofs.checking import validate

    for number in dict.fromkeys(number for number, _ in places):
        with reading_allowance(_file_of(audits[number]), settings):
            validate(audits[number])
    return places


def _file_of(audit: Audit) -> str:
    return audit.claims[0].location.rpartition(":")[0] or audit.name


def _names(wanted: str, claim_id: str) -> bool:
    """A manuscript's label also names the steps of its chain, `label/1`, `label/2` and so on."""
    label, _, step = claim_id.rpartition("/")
    return wanted == claim_id or (wanted == label and step.isdigit())


def decide_all(
    pool: Pool,
    audits: Sequence[Audit],
    places: Sequence[Place],
    on_progress: Callable[[int, list[int]], None] | None = None,
    cache: Cache | None = None,
) -> Iterator[Outcome]:
    """The outcomes in the order of `places`. Bad input is raised when its turn comes."""
    settings = pool.settings
    claims = [(audits[number], audits[number].claims[position]) for number, position in places]
    kept = [cache.get(*each) if cache else None for each in claims]
    missing = [index for index, result in enumerate(kept) if result is None]

    def show(done: int, running: list[int]) -> None:
        if on_progress is not None:
            on_progress(done + len(kept) - len(missing), [missing[index] for index in running])

    tasks = [Task(places[index][0], _decide, (places[index][1], settings)) for index in missing]
    replies = pool.run(tasks, show)
    for (audit, claim), result in zip(claims, kept, strict=True):
        outcome = Outcome(
            claim, _result(next(replies)) if result is None else result, settings.strict
        )
        if cache and result is None:
            cache.put(audit, outcome)
        yield outcome


def _decide(audit: Audit, position: int, settings: Settings) -> Result:
    from proofs.checking import decide

    return decide(audit, audit.claims[position], seed=settings.seed, timeout=settings.timeout)


def _result(reply: Reply) -> Result:
    if not isinstance(failure := reply.value, Failure):
        return dataclasses.replace(reply.value, seconds=reply.seconds)
    if failure.kind == "bad input":
        raise InputError(failure.message)
    cause = failure.message[0].upper() + failure.message[1:].rstrip(".")
    return Result(
        "undecided",
        failure.kind,
        reason=f"{cause}. {_REMEDIES[failure.kind]}",
        steps=(failure.trace,) if failure.trace else (),
        seconds=reply.seconds,
    )
