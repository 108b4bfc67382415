"""Findings where the source is: as SARIF 2.1.0, and as annotations of GitHub Actions."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from proofs.readers.files.main_file import archive_of
from proofs.readers.files.text import printable
from proofs.reports.authors import Author
from proofs.reports.details import details
from proofs.running.outcomes import AuditRun, Outcome, unread

# The level and the meaning of each.
_RULES = {
    "refuted": ("error", "The statement is false at a witness that meets its assumptions."),
    "unexpected": ("error", "The verdict is not the one that the claim expects."),
    "undecided": ("warning", "A claim that was asked for is neither confirmed nor refuted."),
    "query": ("warning", "A step fails as it was read, and the reading may be at fault."),
    "unread": ("note", "A file or a macro was not read, and may hide displays or premises."),
}


@dataclass(frozen=True)
class Finding:
    rule: str
    name: str
    file: str
    line: int
    message: str


def findings(runs: Sequence[AuditRun]) -> Iterator[Finding]:
    """What calls for an edit. A refutation that was expected does not."""
    for run in runs:
        author = Author(run.audit)
        for outcome in run.outcomes:
            if rule := _rule(outcome):
                place = author.file_and_line(outcome.claim.location)
                yield Finding(rule, outcome.claim.id, *place, _message(outcome, author))
        for item in unread([run]):
            yield Finding("unread", item.item, *author.file_and_line(item.location), item.reason)


def _rule(outcome: Outcome) -> str | None:
    if outcome.against:
        return "refuted" if outcome.result.verdict == "refuted" else "unexpected"
    if outcome.result.query:
        return "query"
    return None if outcome or outcome.excused else "undecided"


def _message(outcome: Outcome, author: Author) -> str:
    result, correction = outcome.result, author.correction(outcome)
    statement = author.latex(outcome.claim) or result.statement or outcome.written
    lines = [(result.verdict, statement), ("but", outcome.surprise), *details(outcome)]
    lines += [("in LaTeX", correction.latex if correction else "")]
    return printable("\n".join(f"{label}: {text}" for label, text in lines if text))


def as_sarif(runs: Sequence[AuditRun]) -> str:
    rules = [
        {"id": rule, "shortDescription": {"text": text}, "defaultConfiguration": {"level": level}}
        for rule, (level, text) in _RULES.items()
    ]
    run = {
        "tool": {"driver": {"name": "Lemmata", "rules": rules}},
        "results": [_result(finding) for finding in findings(runs)],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(finding: Finding) -> dict[str, Any]:
    location: dict[str, Any] = {"logicalLocations": [{"name": finding.name}]}
    if finding.line:
        path = Path(_from_root(finding.file))
        uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
        location["physicalLocation"] = {
            "artifactLocation": {"uri": uri},
            "region": {"startLine": finding.line},
        }
    # In SARIF's plain text, braces hold arguments and square brackets hold links.
    text = finding.message.translate(str.maketrans({"{": "{{", "}": "}}"})).replace("](", r"\](")
    level = _RULES[finding.rule][0]
    return {
        "ruleId": finding.rule,
        "level": level,
        "message": {"text": text},
        "locations": [location],
    }


def _from_root(file: str) -> str:
    """Relative to the repository where GitHub names one, and else to the working folder."""
    path, root = Path(file).absolute(), os.environ.get("GITHUB_WORKSPACE") or os.getcwd()
    path = Path(os.path.normpath(path))
    return str(path.relative_to(root) if path.is_relative_to(root) else path)


def annotations(runs: Sequence[AuditRun]) -> Iterator[str]:
    """Lines that GitHub's runner turns into marks beside the source."""
    for finding in findings(runs):
        fields = {"title": f"Lemmata: {finding.rule} ({finding.name})"}
        if finding.line and not archive_of(finding.file):
            fields = {"file": _from_root(finding.file), "line": str(finding.line)} | fields
        listed = ",".join(
            f"{key}={_escaped(value).replace(':', '%3A').replace(',', '%2C')}"
            for key, value in fields.items()
        )
        level = _RULES[finding.rule][0].replace("note", "notice")
        yield f"::{level} {listed}::{_escaped(finding.message)}"


def _escaped(text: str) -> str:
    return printable(text).replace("%", "%25").replace("\n", "%0A")
