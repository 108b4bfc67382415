"""A seeded Hypothesis search over recipes for points, which shrinks to the simplest failure."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random

import hypothesis
from hypothesis import configuration, strategies

from proofs.kernel.term import Term
from proofs.search.sampling import STYLES, Recipe, Sampler

Point = dict[Term, Term]

# Hypothesis mixes in larger integers from whatever source files are loaded; these it leaves alone.
_SMALL = strategies.integers(0, 99)
_RECIPES = strategies.builds(Recipe, strategies.sampled_from(STYLES), _SMALL, _SMALL)


@contextmanager
def _no_files_left() -> Iterator[None]:
    """Hypothesis would otherwise leave a cache in the user's folder."""
    storage = configuration.storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(getattr(storage, "path", storage))  # type: ignore[arg-type]


def simplest_failure(
    sampler: Sampler, refutes: Callable[[Point], bool], points: int, seed: int
) -> Point | None:
    slots = sum(1 if symbol.real else 2 for symbol in sampler.free)
    interruptions: list[BaseException] = []

    def fails(recipes: tuple[Recipe, ...]) -> bool:
        try:
            return not interruptions and refutes(sampler.point(iter(recipes)))
        except Exception as error:  # Hypothesis would take it for the failure that it looks for.
            interruptions.append(error)
            return False

    def search() -> Point | None:
        settings = hypothesis.settings(
            max_examples=points,
            database=None,
            deadline=None,
            derandomize=False,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
            phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        )
        try:
            found = hypothesis.find(
                strategies.tuples(*[_RECIPES] * slots),
                fails,
                settings=settings,
                random=Random(seed),
            )
        except (hypothesis.errors.NoSuchExample, hypothesis.errors.Flaky):
            return None
        return sampler.point(iter(found))

    with _no_files_left():
        point = search()
    if interruptions:
        raise interruptions[0]
    return point
