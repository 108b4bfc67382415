"""`python -m benchmarks [NAME...]` runs the bench_NAME modules, or all of them."""

import importlib
import sys
from pathlib import Path


def main(names: list[str]) -> int:
    known = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    if unknown := [name for name in names if name not in known]:
        print(f"no benchmark {unknown[0]}: choose from {', '.join(known)}", file=sys.stderr)
        return 2
    missed = 0
    for name in names or known:
        print(f"== {name}", flush=True)
        for row in importlib.import_module(f"benchmarks.bench_{name}").run():
            limits = (("at least", row.at_least), ("at most", row.at_most))
            target = ", ".join(f"{word} {limit:g}" for word, limit in limits if limit is not None)
            status = "" if not target else "met" if row.met else "MISSED"
            remarks = "; ".join(filter(None, (target, row.detail)))
            print(f"{status:7}{row.name}: {row.value:.3g} {row.unit} ({remarks})", flush=True)
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
