"""A claims file as pytest's collector, and a claim as its test."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from proofs.readers.files.text import printable
from proofs.reports.details import details
from proofs.running.audits import decide_all, prepare
from proofs.running.outcomes import Outcome
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import read_limited
from symbolic.errors import InputError, LemmataError


class ClaimsFile(pytest.File):
    """Its claims share one worker, so that a definition is derived once."""

    def collect(self) -> Iterator["ClaimTest"]:
        here = self.config.invocation_params.dir
        shown = str(self.path.relative_to(here) if self.path.is_relative_to(here) else self.path)
        try:
            self._settings = _settings(self.config)
            path = shown if Path.cwd() == here else str(self.path)
            [self.audit] = read_limited(path, self._settings)
            places = prepare([self.audit], self._settings)
        except LemmataError as error:
            raise self.CollectError(printable(str(error))) from None
        for _, position in places:
            name = printable(" ".join(self.audit.claims[position].id.split()))
            yield ClaimTest.from_parent(self, name=name, file=self, position=position)

    def setup(self) -> None:
        self._pool = Pool([self.audit], [self.audit], self._settings)

    def teardown(self) -> None:
        self._pool.close()

    def decide(self, position: int) -> Outcome:
        [outcome] = decide_all(self._pool, [self.audit], [(0, position)])
        return outcome


class ClaimTest(pytest.Item):
    """Passes when the claim is as expected. An undecided claim fails."""

    def __init__(self, *, file: ClaimsFile, position: int, **keywords: Any) -> None:
        super().__init__(**keywords)
        self._file, self._position = file, position

    def runtest(self) -> None:
        try:
            outcome = self._file.decide(self._position)
        except LemmataError as error:
            message = f"bad input: {error}"
        else:
            self.user_properties.append(("verdict", outcome.result.verdict))
            if outcome.as_expected:
                return
            message = _explained(outcome)
        pytest.fail(printable(message), pytrace=False)

    def reportinfo(self) -> tuple[os.PathLike[str], int, str]:
        line = self._file.audit.claims[self._position].location.rpartition(":")[2]
        return self.path, int(line) - 1 if line.isdigit() else 0, f"claim {self.name}"


def _settings(config: pytest.Config) -> Settings:
    values: dict[str, Any] = {}
    for name, kind in (("timeout", float), ("memory", int), ("seed", int)):
        if text := config.getoption(f"lemmata_{name}") or config.getini(f"lemmata_{name}"):
            try:
                values[name] = kind(text)
            except ValueError:
                raise InputError(f"lemmata_{name} must be a number, not {text!r}") from None
    strict = config.getoption("lemmata_strict") or config.getini("lemmata_strict")
    return Settings(strict=strict, jobs=1, **values)


def _explained(outcome: Outcome) -> str:
    result = outcome.result
    headline = ", but ".join(
        filter(None, (f"{result.verdict} ({result.method})", outcome.surprise))
    )
    lines = [("at", outcome.claim.location), ("statement", result.statement or outcome.written)]
    lines += details(outcome, verbose=True)
    return "\n".join([headline, *(f"  {label:10} {text}" for label, text in lines)])
