"""Where a relation stands, and how the words around it present it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from proofs.readers.manuscript.inference import prose
from proofs.readers.manuscript.inference.facts import Fact
from proofs.readers.manuscript.inference.statements import Chain, Link
from proofs.readers.manuscript.inference.trials import Knowledge
from proofs.readers.manuscript.planning import Plan

_SYSTEM = re.compile(r"\\begin\{[a-z]*cases\}|\\left\s*\\(?:\{|lbrace)\s*\\begin|\\right\s*\\\}")


@dataclass(frozen=True)
class Occasion:
    """Where a relation stands. One that `is_repeated` has the left side of the row before."""

    plan: Plan
    chain: Chain
    link: Link
    knowledge: Knowledge
    is_chained: bool
    is_repeated: bool
    cited: Sequence[Fact]
    is_one_of_several: bool

    @property
    def mark(self) -> str:
        return self.plan.mark.kind if self.plan.mark else ""

    @cached_property
    def lead(self) -> str:
        return f"{prose.lead_in(self.plan.source.before)} {self.plan.display.interjections}"

    @cached_property
    def near(self) -> str:
        before, after = self.plan.source.before, self.plan.source.after
        return f"{prose.lead_in(before, 2)} {self.lead} {prose.follow_up(after)}"

    @cached_property
    def is_derived(self) -> bool:
        """Whether the words present it as following from something."""
        if self.mark == "step" or self.chain.after_arrow:
            return True
        derived = [found.end() for found in prose.DERIVED.finditer(self.lead)]
        posed = [
            f.end() for cue in (prose.INTRODUCED, prose.IMPOSED) for f in cue.finditer(self.lead)
        ]
        return bool(derived or self.cited) and max(derived, default=0) >= max(posed, default=0)

    @property
    def is_introduced(self) -> bool:
        return not self.is_derived and bool(prose.INTRODUCED.search(self.lead))

    @cached_property
    def is_posed(self) -> bool:
        """The words or the layout pose it, or what comes next solves it."""
        if self.mark == "step":
            return False
        after = prose.follow_up(self.plan.source.after)
        cues = (prose.CONDITIONAL.search(self.lead), prose.IMPOSED.search(f"{self.lead} {after}"))
        return any(cues) or self.chain.before_arrow or bool(_SYSTEM.search(self.plan.display.latex))

    @property
    def has_remark(self) -> bool:
        plan = self.plan
        rows = plan.rows(self.link.step.start, self.link.step.end)
        return any(plan.chains.row_of(at) in rows for at in plan.chains.remarks)
