"""How many slips are found when they are planted, one at a time, in the proved steps of documents.

    python -m benchmarks.planted_slips FOLDER [SLIPS_A_DOCUMENT]

Each .tex file in the folder that has displays is one document. A slip changes a sign, a
coefficient or a power after a relation sign of a proved step. The folder is not changed.
"""

import random
import re
import shutil
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from proofs.audit import Audit
from proofs.checking import decide
from proofs.readers.manuscript import read_manuscript

_TIMEOUT = 10
_SLIPS = {
    r"(?<![{^_(=&])(?<![{^_(=&] )\+": lambda _: "-",
    r"(?<![{^_(=&])(?<![{^_(=&] )-": lambda _: "+",
    r"(?<![\d^_.])(?<![_^]\{)[2-8](?![\d.])": lambda digit: str(int(digit) + 1),
    r"(?<=\^)[2-8]": lambda digit: str(int(digit) + 1),
}
_SCRIPT = re.compile(r"_\s*\{[^{}]*\}|\\label\{[^{}]*\}|\\text\w*\{[^{}]*\}")


def slips_in(line: str) -> Iterator[str]:
    """The line with one change after its only relation sign."""
    masked = _SCRIPT.sub(lambda found: "#" * len(found[0]), line.partition("%")[0])
    if masked.count("=") != 1:
        return
    for pattern, change in _SLIPS.items():
        for found in re.compile(pattern).finditer(masked, masked.index("=")):
            yield line[: found.start()] + change(found[0]) + line[found.end() :]


def outcome(before: Audit, after: Audit) -> str:
    known = {(claim.says, claim.location) for claim in before.claims}
    changed = [claim for claim in after.claims if (claim.says, claim.location) not in known]
    results = [decide(after, claim, timeout=_TIMEOUT) for claim in changed]
    if any(result.verdict == "refuted" for result in results):
        return "refuted"
    return "queried" if any(result.query for result in results) else "missed"


def planted(path: Path, count: int) -> Iterator[tuple[str, int, str]]:
    """The outcome, the line's number and the changed line, for each slip."""
    audit, text = read_manuscript(path), path.read_text(errors="replace")
    lines, pick = text.split("\n"), random.Random(0)
    claims = [claim for claim in audit.claims if claim.location.rpartition(":")[0] == path.name]
    pick.shuffle(claims)
    for claim in claims:
        number = int(claim.location.rpartition(":")[2])
        slips = list(slips_in(lines[number - 1]))
        if count and slips and decide(audit, claim, timeout=_TIMEOUT).verdict == "proved":
            count -= 1
            changed = pick.choice(slips)
            path.write_text("\n".join([*lines[: number - 1], changed, *lines[number:]]))
            yield outcome(audit, read_manuscript(path)), number, changed
    path.write_text(text)


def main(folder: str, count: str = "20") -> None:
    warnings.simplefilter("ignore")
    totals = Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(folder, Path(scratch, "documents"), symlinks=False))
        for path in sorted(copy.rglob("*.tex")):
            for found, number, line in planted(path, int(count)):
                totals[found] += 1
                if found != "refuted":
                    print(f"{found} {path.relative_to(copy)}:{number}: {line.strip()}", flush=True)
    shares = (f"{n} {name} ({n / totals.total():.0%})" for name, n in totals.most_common())
    print(f"{totals.total()} slips: {', '.join(shares)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
