"""The time to check an unmarked manuscript, and how it grows with the number of displays.

The manuscript is the example paper, repeated with other coefficients, so that no cache answers.
The figures are processor time in one process, for reading and deciding together.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Measurement
from proofs.checking import decide
from proofs.readers.manuscript import read_manuscript

_EXAMPLE = Path(__file__).parents[1] / "examples/unmarked/paper.tex"
_DISPLAYS = 9


def _seconds(displays: int) -> float:
    body = _EXAMPLE.read_text().partition(r"\maketitle")[2].partition(r"\end{document}")[0]
    copies = (
        body.replace(r"a \sin", rf"{n + 2} a \sin").replace("{eq:", f"{{{n}:")
        for n in range(displays // _DISPLAYS)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "paper.tex")
        path.write_text("".join(copies))
        start = time.process_time()
        audit = read_manuscript(path)
        for claim in audit.claims:
            decide(audit, claim)
        return time.process_time() - start


def run() -> Iterator[Measurement]:
    _seconds(_DISPLAYS)
    paper, thesis = _seconds(100), _seconds(1000)
    yield Measurement("a paper of 100 displays", paper, "s", at_most=60)
    yield Measurement("ten times as many", thesis / paper, "times as long", at_most=13)
