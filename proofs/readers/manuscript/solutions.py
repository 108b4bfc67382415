"""Once a signal has a formula, its rates and its next value follow from that formula.

Otherwise a printed solution would be checked against the model by restating the model.
"""

from collections.abc import Collection, Iterator

from proofs.readers.latex.names import TIME, rates_of
from proofs.readers.manuscript.ledger import Entry, Meanings


def following_from(entry: Entry, meanings: Meanings, earlier: Collection[Entry]) -> Iterator[Entry]:
    """New meanings for `x_dot`, `x_ddot` and `x_kplus1`, where `entry` defines x.

    A model gives way only to a formula in time, and only if it is among the `earlier` entries.
    """
    entries = meanings.entries
    if not entry.is_definition:
        return
    if len(entry.parameters) == 1:
        (step,) = entry.parameters
        if entries.get(name := f"{entry.name}_{step}plus1") in earlier:
            yield Entry(name, (), f"{entry.name}({step} + 1)", entry.location, True)
    for order, spelling in enumerate(rates_of(entry.name), 1):
        if (old := next((entries[n] for n in spelling.candidates() if n in entries), None)) is None:
            continue
        known = meanings.names[entry.name]
        has_formula = known.argument is None and TIME in (*known.parameters, *(known.depends or ()))
        if not (has_formula or known.argument == TIME) or known.parameters not in ((), (TIME,)):
            return
        if old.is_definition and not (has_formula and old in earlier):
            return
        verbatim = entry.name.replace("_", r"\_")
        text = rf"$\frac{{d^{order}}}{{dt^{order}}} \mathtt{{{verbatim}}}$"
        yield Entry(old.name, (TIME,) * has_formula, text, entry.location, True)
