"""The share of the displays that state a relation which are read whole, with no comment.

    python -m benchmarks.latex_share [--verbose] [--preamble=FILE]... MANUSCRIPT...

A display is read when both sides of each of its equations and inequalities become formulas. This
measures the notation, and not whether a step can then be decided. Optimisation problems, and
definitions and inclusions of sets, are counted apart.
"""

import re
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from proofs.readers.files.main_file import main_file
from proofs.readers.latex import opaque, shorthand
from proofs.readers.latex.tokens import leaves
from proofs.readers.manuscript.inference.survey import Shown, Survey
from proofs.readers.manuscript.planning import cause_of, plans_of
from proofs.readers.manuscript.scanning import Equation, Scanner

_RELATION = re.compile(
    r"[=<>≈≤≥≠]|\\(?:[lgn]eq?(?![a-pr-z])|approx|succ|prec|equiv|triangleq|coloneq|eqdef)"
)
_SCRIPT = re.compile(r"[_^]\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\label\{[^{}]*\}")
_PROBLEM_OR_SET = re.compile(
    r"subject\W+to|\bs\.?\s?t\.|(?:min|max)imi[sz]e|\\begin\{(?:arg)?(?:mini|maxi)|\\su[bp]set"
    r"|(?:=|eq|def)\W*(?:\\[a-zB]+\s*)?\\\{[^&]*(?:\\in\b|\\mid|:)[^&]*\\\}"
)


@dataclass
class Share:
    """`opaque` counts the displays that are read with a part, such as a supremum, as one symbol."""

    read: int = 0
    opaque: int = 0
    apart: int = 0
    unread: list[tuple[str, Equation]] = field(default_factory=list)

    def __str__(self) -> str:
        total = self.read + len(self.unread)
        return f"{self.read} of {total} read, {self.opaque} with an opaque part; {self.apart} apart"


def refusal(shown: Shown) -> str:
    chains = [chain for plan in shown.plans for chain in shown.chains[id(plan)]]
    links = [link for chain in chains for link in chain.links]
    causes = [cause_of(plan.fault) for plan in shown.plans if plan.fault]
    causes += [link.unread for link in links if link.unread and link.sign != r"\in"]
    return next(iter(causes), "" if links else "no relation was found")


def measure(path: str, preamble: Sequence[str], *shares: Share) -> None:
    events = Scanner(main_file(path), preamble).events
    equations = [each for each in events if isinstance(each, Equation)]
    survey = Survey([plan for each in equations for plan in plans_of(each, None, {})], {})
    for equation, share in ((each, share) for each in equations for share in shares):
        latex, shown = equation.display.latex, survey.shown[id(equation)]
        if not _RELATION.search(_SCRIPT.sub("", latex)):
            continue
        if _PROBLEM_OR_SET.search(latex):
            share.apart += 1
        elif cause := refusal(shown):
            share.unread.append((cause, equation))
        else:
            stated = [each.tokens for plan in shown.plans for each in plan.statements]
            folded = [t for each in stated for t in opaque.folded(shorthand.spelled_out(each))]
            share.read += 1
            share.opaque += any(map(opaque.is_opaque, leaves(folded)))


def main(arguments: Sequence[str]) -> None:
    preamble = [each.partition("=")[2] for each in arguments if each.startswith("--preamble=")]
    total = Share()
    for path in (argument for argument in arguments if not argument.startswith("--")):
        measure(path, preamble, own := Share(), total)
        print(f"{path}: {own}")
        for cause, equation in own.unread if "--verbose" in arguments else ():
            print(f"  {equation.display.location()}: {cause}")
    print(f"in all: {total}")
    for cause, count in Counter(cause for cause, _ in total.unread).most_common(20):
        print(f"{count:4} {cause}")


if __name__ == "__main__":
    main(sys.argv[1:])
