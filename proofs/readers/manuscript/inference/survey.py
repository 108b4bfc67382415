"""The first pass: every formula of a manuscript as trees, and the evidence of their sorts."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from proofs.readers.latex import layout, spellings
from proofs.readers.latex.names import Name
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import COMPARISONS
from proofs.readers.manuscript.directives import Read
from proofs.readers.manuscript.displays import Display
from proofs.readers.manuscript.inference import prose, statements
from proofs.readers.manuscript.inference.expressions import Expressions
from proofs.readers.manuscript.inference.facts import Place
from proofs.readers.manuscript.inference.quantities import Family, Quantities
from proofs.readers.manuscript.inference.sorts import COMMENT, NOTATION, TEXT, Sort, Sorts
from proofs.readers.manuscript.inference.statements import Chain
from proofs.readers.manuscript.inference.usage import Usage, tokens_of
from proofs.readers.manuscript.planning import Plan
from proofs.readers.manuscript.scanning import Equation
from symbolic.errors import InputError


@dataclass
class Aside:
    """A relation in the text. One that `explains` the display before it holds there too."""

    chain: Chain
    latex: str
    place: Place
    is_hypothetical: bool
    explains: bool


@dataclass(eq=False)
class Shown:
    """A display, with the relations in the prose before it."""

    place: Place
    texts: list[tuple[Place, str]]
    plans: list[Plan] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)
    chains: dict[int, list[Chain]] = field(default_factory=dict)
    following: "Shown | None" = None
    comments: list[Read] = field(default_factory=list)


class Survey:
    """`shown` has the displays by the `id` of their equations."""

    def __init__(self, items: Sequence[object], declared: Mapping[str, Name]) -> None:
        self.quantities = Quantities()
        self.sorts = Sorts(self.quantities)
        self.operators: set[str] = set()
        self.shown: dict[int, Shown] = {}
        self._declared = declared
        self._usage: dict[int, Usage] = defaultdict(Usage)
        displays = list(self._placed(items))
        for shown in displays:
            self._see(shown)
        for section, usage in self._usage.items():
            self.sorts.with_matrices |= {section} if usage.has_matrices else set()
        for shown in displays:
            self._read(shown)

    def _placed(self, items: Sequence[object]) -> Iterator[Shown]:
        last: Shown | None = None
        source: Equation | None = None
        comments: list[Read] = []
        for item in items:
            if isinstance(item, Read):
                comments.append(item)
            elif isinstance(item, Plan):
                if last is None or item.source is not source:
                    source = item.source
                    last = self.shown[id(source)] = _after(last, source.before)
                    last.comments, comments = comments, []
                    yield last
                last.plans.append(item)
        if last and source:
            yield _after(last, source.after.partition("\f")[0])

    def _see(self, shown: Shown) -> None:
        for place, text in shown.texts:
            usage = self._usage[place.section]
            usage.see((), " ".join(text.split("$")[::2]), place.display)
            for latex in prose.formulas(text):
                usage.see(tokens_of(latex), latex, place.display)
        for plan in shown.plans:
            for statement in plan.statements:
                latex = plan.display.latex[statement.tokens[0].start : statement.tokens[-1].end]
                self._usage[shown.place.section].see(statement.tokens, latex, shown.place.display)

    def _reader(self, place: Place, latex: str, tokens: Sequence[Token]) -> Expressions:
        usage = self._usage[place.section]
        return Expressions(self.quantities, usage, self._declared, latex, tokens, place.display)

    def _read(self, shown: Shown) -> None:
        for comment in shown.comments:
            self._obey(comment, shown.place)
        for number, (place, text) in enumerate(shown.texts):
            self._hear(text, place)
            for at, sentence in enumerate(prose.sentences(text)):
                explains = not (number or at) and bool(prose.EXPLAINING.match(sentence))
                is_hypothetical = bool(
                    prose.HYPOTHETICAL.search(" ".join(sentence.split("$")[::2]))
                )
                for latex in prose.formulas(sentence):
                    for chain in statements.of_formula(
                        tokens_of(latex), latex, partial(self._reader, place)
                    ):
                        self._note(chain, place)
                        shown.asides.append(Aside(chain, latex, place, is_hypothetical, explains))
        for latex in _inner_formulas(shown.plans[0].display) if shown.plans else ():
            for chain in statements.of_formula(
                tokens_of(latex), latex, partial(self._reader, shown.place)
            ):
                shown.asides.append(Aside(chain, latex, shown.place, False, False))
        for plan in shown.plans:
            shown.chains[id(plan)] = statements.of_plan(plan, partial(self._reader, shown.place))
            for chain in shown.chains[id(plan)]:
                self._note(chain, shown.place)
            for statement in (*plan.statements, *plan.chains.shared):
                if any(token.is_sign(r"\in") for token in statement.tokens):
                    self._hear(f"${plan.display.written(statement.tokens)}$", shown.place)

    def _note(self, chain: Chain, place: Place) -> None:
        if chain.sides:
            self.sorts.see(chain.sides, place)
        for link in chain.links:
            for side in (link.left, link.right) if link.is_definite else ():
                if side and side.kind == "name" and side.value in self.quantities:
                    family = self.quantities[side.value].family
                    self.sorts.tell(family, place, Sort("matrix", NOTATION, "symmetric"))

    def _families(self, latex: str, place: Place) -> Iterator[Family]:
        """Those that a formula such as `A, B` or `P = P^T` is about."""
        for part in layout.split(layout.split(tokens_of(latex), *COMPARISONS)[0], ","):
            with suppress(InputError):
                node = self._reader(place, latex, part).read(part) if part else None
                if node and node.kind == "name" and node.value in self.quantities:
                    yield self.quantities[node.value].family

    def _hear(self, text: str, place: Place) -> None:
        for latex, kind, quality in prose.stated_sorts(text):
            for family in self._families(latex, place):
                if kind == "operator":
                    self.operators.add(family.name)
                elif sort := _sort(kind, quality, TEXT, family):
                    self.sorts.tell(family, place, sort)

    def _obey(self, comment: Read, place: Place) -> None:
        families = list(self._families(comment.symbols, place))
        if not families:
            raise comment.error(f"{comment.symbols} is not a symbol as the manuscript prints it")
        for family in families:
            self.operators.discard(family.name)
            sort = _sort(comment.kind, comment.quality, COMMENT, family)
            sort = sort or Sort("scalar", COMMENT, numbers=comment.quality)
            if comment.is_local:
                self.sorts.local[family.name, place.display] = sort
            else:
                self.sorts.tell(family, place, sort)


def _inner_formulas(display: Display) -> Iterator[str]:
    """Those of the words between its rows, and what its braces name."""
    yield from prose.formulas(display.interjections)
    for found in re.finditer(r"\\(?:under|over)brace\s*", display.latex):
        inside, end = _braced(display.latex, found.end())
        script = re.compile(r"\s*[_^]\s*").match(display.latex, end)
        label = _braced(display.latex, script.end())[0] if script else ""
        label = re.sub(r"^\s*(?:=:?|:=|\\triangleq|\\eqqcolon|\\equiv)", "", label).strip()
        if label == "0":
            yield f"{inside} = 0"
        elif inside and spellings.is_one_symbol(tokens_of(re.sub(r"\([a-z]\)$", "", label))):
            yield f"{label} = {inside}"


def _braced(latex: str, start: int) -> tuple[str, int]:
    """The argument that starts here, and where it ends."""
    depth = 0
    for found in re.compile(r"\\[A-Za-z]+|\\?.", re.DOTALL).finditer(latex, start):
        depth += (found[0] == "{") - (found[0] == "}")
        if depth <= 0:
            return latex[start : found.end()].removeprefix("{").removesuffix("}"), found.end()
    return "", len(latex)


def _sort(kind: str, quality: str, source: str, family: Family) -> Sort | None:
    is_sign = quality in ("positive", "nonnegative", "negative", "nonpositive")
    if kind == "complex":
        return Sort("scalar", source, numbers="complex")
    if kind == "scalar" or (not kind and is_sign and not family.is_capital):
        return Sort("scalar", source, numbers=quality * is_sign)
    if kind == "vector":
        return Sort("vector", source)
    # A positive definite V is a function.
    if kind == "matrix" or (
        not is_sign and family.is_capital and not family.letter.startswith(("V", "W"))
    ):
        return Sort("matrix", source, quality * (not is_sign))
    return None


def _after(last: Shown | None, before: str) -> Shown:
    place = replace(last.place, display=last.place.display + 1) if last else Place(1)
    texts = []
    for opener, text in prose.passages(before):
        place = replace(
            place,
            passage=place.passage + bool(opener),
            heading=place.heading + opener.startswith("\f"),
            section=place.section + (opener == "\f"),
        )
        texts.append((place, text))
    shown = Shown(place, texts)
    if last:
        last.following = shown
    return shown
