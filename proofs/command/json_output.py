"""The verdicts for programs. Within a format number, keys are added but never changed."""

import dataclasses
import json
from collections.abc import Sequence
from typing import Any

from proofs.running.outcomes import AuditRun, Outcome

FORMAT = 1


def as_json(runs: Sequence[AuditRun]) -> str:
    audits = [
        {
            "name": run.audit.name,
            "title": run.audit.title,
            "claims": [_claim(outcome) for outcome in run.outcomes],
            "omitted": [dataclasses.asdict(item) for item in run.audit.omitted],
        }
        for run in runs
    ]
    return json.dumps({"format": FORMAT, "audits": audits}, indent=2)


def _claim(outcome: Outcome) -> dict[str, Any]:
    claim, result = outcome.claim, outcome.result
    return {
        "id": claim.id,
        "verdict": result.verdict,
        "as_expected": outcome.as_expected,
        "method": result.method,
        "conditions": list(result.conditions),
        "witness": outcome.witness,
        "suggestion": result.suggestion,
        "seconds": round(result.seconds, 3),
        "statement": result.statement or outcome.written,
        "values": dict(result.values),
        "reason": result.reason,
        "steps": list(result.steps),
        "expect": claim.expect,
        "location": claim.location,
        "note": claim.note,
        "finding": claim.finding,
        "corrects": claim.corrects,
        "covers": list(claim.covers),
        "assumed": list(result.assumed),
        "query": result.query,
        "premises": list(result.premises),
        "reading": dict(result.reading),
        "trusts": list(result.trusts),
    }
