"""What was inferred of one display, as the comments that would say the same."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from proofs.readers.manuscript.inference.sorts import COMMENT
from proofs.readers.manuscript.inference.trials import Trial

_PLURALS = {"scalar": "scalars", "vector": "vectors", "matrix": "matrices"}


@dataclass
class Remarks:
    """`roles` are those of its relations, and `sorts` what each printed symbol was read as."""

    roles: set[str] = field(default_factory=set)
    sorts: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    printed: dict[str, str] = field(default_factory=dict)

    def note(self, trial: Trial) -> None:
        quantities, usual = trial.knowledge.quantities, not trial.holds(region=0)
        for name, sort in trial.sorts.items():
            if name not in quantities.printed or sort.source == COMMENT or name in trial.counted:
                continue
            quantity = quantities[name]
            quality = "positive" if usual and trial.is_parameter(name) else sort.numbers
            words = f"{sort.structure or quality} {_PLURALS[sort.kind]}".strip()
            if not quantity.family.is_opaque and not quantity.order:
                self.sorts[quantity.family.name].add(words)
                self.printed.setdefault(quantity.family.name, quantities.printed[name])

    def comments(self, *, has_mark: bool) -> Iterator[str]:
        groups: dict[str, list[str]] = defaultdict(list)
        for family, readings in self.sorts.items():
            if len(readings) == 1 and self.roles == {"step"}:
                groups[min(readings)].append(self.printed[family])
        for words, symbols in groups.items():
            yield f"read ${', '.join(symbols)}$ as {words} here"
        if self.roles in ({"step"}, {"given"}) and not has_mark:
            yield min(self.roles)
