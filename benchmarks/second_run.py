"""The processor time of `lemmata check` on 100 unmarked displays: cold, and after one edit.

python -m benchmarks.second_run
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

_SECTION = r"""\section{Loop #}
Consider the plant
\[ \dot x = -# x + u \]
with the feedback
\[ u = -k x^3 . \]
Let
\[ V = \frac{1}{2} x^2 . \]
Then
\[ \dot V = x \dot x = -# x^2 - k x^4 . \]
Expanding,
\[ (A + # B)^\top (A + # B) = A^\top A + # A^\top B + # B^\top A + #^2 B^\top B . \]
"""


def seconds(paper: Path) -> float:
    command = [sys.executable, "-m", "proofs.command", "check", paper, "--jobs", "1"]
    before = os.times()
    done = subprocess.run(
        command,
        env=os.environ | {"LEMMATA_CACHE": str(paper.parent)},
        capture_output=True,
        text=True,
    )
    after = os.times()
    print(next(line for line in done.stdout.splitlines() if " claims: " in line), end=" ")
    return sum(after[2:4]) - sum(before[2:4])


def main() -> None:
    text = "".join(_SECTION.replace("#", str(number)) for number in range(2, 22))
    with tempfile.TemporaryDirectory() as folder:
        paper = Path(folder, "paper.tex")
        paper.write_text(text)
        print(f"Cold: {seconds(paper):.1f} s")
        paper.write_text("A new line.\n" + text.replace("-7 x^2 - k", "-7 x^2 + k"))
        print(f"After one edit: {seconds(paper):.1f} s")


if __name__ == "__main__":
    main()
