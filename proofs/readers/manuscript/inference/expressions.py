"""One side of a relation as a tree over quantities, before anything is known of their shapes."""

import re
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

from proofs.readers.latex import layout, opaque, statements
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import ANY_SYMBOL, Name
from proofs.readers.latex.symbols import IDENTITY
from proofs.readers.latex.tokens import Gap, Token, leaves
from proofs.readers.latex.vocabulary import DOTS, FUNCTIONS
from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.occurrences import (
    INCREMENTS,
    INDEX,
    LINES,
    WRAPPER,
    Occurrence,
    braced,
    is_constant,
    occurrences,
    parts_of,
    signature,
)
from proofs.readers.manuscript.inference.quantities import TIME, Family, Quantities, Quantity
from proofs.readers.manuscript.inference.usage import Usage
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.syntax import Node

SIGNALS = frozenset("efghpqruvwxyz")
_IN_TIME = frozenset("uvwxyz")
_BARE_FUNCTION = re.compile(
    "|".join(name for name in (*FUNCTIONS, "sqrt") if len(name) > 2) + "|ln"
)
_WORD = re.compile(r"\b(?=[A-Za-z]*[eio])[A-Za-z][a-z]{3,}\b")
_SPECTRAL = {"lambda": "lambda_{}", "sigma": "sigma_{}"}
_DIFFERENTIALS = ("d", r"\partial")
_WORDS = {"*": "star", r"\star": "star", "+": "plus", "-": "minus", ",": "_", r"\infty": "inf"}


@dataclass
class Expressions:
    """Reads the sides of one statement, whose tokens are `context`.

    `doubts` tell of notation that was read in one of several ways.
    """

    quantities: Quantities
    usage: Usage
    declared: Mapping[str, Name]
    latex: str
    context: Sequence[Token]
    position: int
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        found = list(occurrences(self.context))
        self._bare = {each.key for each in found if not each.bracket}
        self._applied = {each.key for each in found if each.has_arguments}
        self._bare -= self._applied
        self._units = _imaginary_units(self.context, found, self.usage)
        self._depth = 0
        self._uses_definitions = any(map(self._is_defined_by_comment, found))

    def read(self, tokens: Sequence[Token]) -> Node:
        if not tokens:
            raise LatexError("something is missing here", self.context[0].start)
        _refuse_other_products(tokens)
        meanings: dict[str, Node] = {}
        names: dict[str, Name] = {}
        plain = self._rewritten(tokens, meanings, names)
        if len(plain) == 1 and plain[0].text in meanings:
            return meanings[plain[0].text]
        scope = Scope(ChainMap(names, self.declared if self._uses_definitions else {}), habits=True)  # type: ignore[arg-type]
        term = statements.Parser(plain, scope, tokens[-1].end).whole(plain, tokens[0])
        self.doubts += scope.remarks
        meanings["identity_"] = trees.IDENTITY
        text = term.text.replace(IDENTITY, "identity_")
        # Single bars on a matrix are no norm.
        if any(token.text in ("|", r"\lvert") for token in leaves(plain)):
            text = re.sub(r"\bnorm\(", "abs(", text)
        return self._restored(_parsed(text), meanings)

    def _restored(self, node: Node, meanings: Mapping[str, Node]) -> Node:
        if node.kind == "name":
            is_constant = node.value in ("pi", "inf", "I") and node.value not in self.declared
            return meanings.get(node.value, Node("constant", node.value) if is_constant else node)
        if (
            node.kind == "power"
            and (node.children[0].kind, node.children[0].value)
            == (
                "name",
                "e",
            )
            and "e" not in self.declared
        ):
            return trees.call("exp", self._restored(node.children[1], meanings))
        node = trees.mapped(node, lambda child: self._restored(child, meanings))
        if node.kind == "product":
            self._refuse_adjoints(node)
        if node.kind == "index" and node.children[0].value not in self.declared:
            return self._at_instant(*node.children)
        return self._with_escaped_terms(node) if node.kind == "sum" else node

    def _refuse_adjoints(self, product: Node) -> None:
        """In `x x^*` the two need not commute."""
        factors = {factor.value for factor in product.children if factor.kind == "name"}
        marks = ("star", "H", "dagger", "prime", *["dot"] * ("'" in signature(self.context)))
        if any(f"{name}_{mark}" in factors for name in factors for mark in marks):
            raise LatexError("a star or a prime may be an adjoint here", self.context[0].start)

    def _at_instant(self, body: Node, *below: Node) -> Node:
        """`[f]_{t_p}` is f at that time."""
        if len(below) > 1 or not f"{below[0].value}".startswith(f"{TIME}_"):
            raise LatexError("a subscript on a bracket is not read", self.context[0].start)
        return trees.call("subs", body, self._letter(TIME), below[0])

    def _with_escaped_terms(self, node: Node) -> Node:
        """A sum over k goes on for as long as the terms after it have a k."""
        terms = trees.signed_terms(node)
        for at, (sign, term) in enumerate(terms[:-1]):
            if trees.is_call(term, "sum") and sign == "+":
                variable, following = term.children[1].value, terms[at + 1]
                if any(
                    variable in self.quantities.mentions(n) for n in trees.names_in(following[1])
                ):
                    self.doubts.append("it is not clear where a sum ends")
                    body = trees.added([*trees.signed_terms(term.children[0]), following])
                    terms[at : at + 2] = [(sign, term.with_child(0, body))]
                    return self._with_escaped_terms(trees.added(terms))
        return node

    def _rewritten(
        self,
        tokens: Sequence[Token],
        meanings: dict[str, Node],
        names: dict[str, Name],
        *,
        line: str = "",
    ) -> list[Token]:
        """The tokens with one plain letter for each quantity, which `meanings` explains."""
        _refuse_words(tokens)
        in_derivative = line in LINES or _has_slashed_derivative(tokens)
        done: list[Token] = []
        for part in parts_of(tokens, in_derivative=in_derivative):
            if isinstance(part, Token):
                if part.is_sign("'") and self.usage.primes_transpose:
                    done += _transpose(part)
                    continue
                children = self._rewritten(part.children, meanings, names, line=part.font)
                done.append(replace(part, children=tuple(children)))
                continue
            first = part.tokens[0]
            if self._uses_definitions and (
                self._declared_name(part) or self._is_defined_by_comment(part)
            ):
                done += [*part.tokens, *self._rewritten(part.bracket, meanings, names)]
                continue
            meaning, after = self._symbol(part)
            letter = part.printed.letter
            if meaning is not None:
                letter = (
                    TIME if meaning.value == TIME else f"{letter}_q{_number(meaning, meanings)}"
                )
                meanings[letter] = meaning
                self._keep_print(meaning, part)
                names.setdefault(letter, Name("unknown", depends=frozenset({letter, ANY_SYMBOL})))
                is_below = line == LINES[1] or (done[1:] and done[-2].is_sign("/"))
                if letter == TIME or (is_below and done and done[-1].text in _DIFFERENTIALS):
                    names[letter] = Name("scalar", depends=frozenset({letter}))
            done.append(Token("letter", letter, first.start, first.end, max(first.gap, Gap.BLANK)))
            done += self._rewritten(after, meanings, names)
        return done

    def _keep_print(self, meaning: Node, found: Occurrence) -> None:
        if meaning.kind == "name" and not found.power:
            last = found.bracket[0] if found.has_arguments else found.tokens[-1]
            if written := " ".join(self.latex[found.tokens[0].start : last.end].split()):
                self.quantities.printed.setdefault(meaning.value, written)

    def _symbol(self, found: Occurrence) -> tuple[Node | None, list[Token]]:
        """What a symbol means, which is None for pi and e, and the tokens that follow it."""
        printed, first = found.printed, found.tokens[0]
        after: list[Token] = []
        if printed.primes == 1 and self.usage.primes_transpose and not found.power:
            found = replace(found, printed=replace(printed, primes=0))
            after = _transpose(first)
        if found.power:
            caret = replace(first, kind="sign", text="^", children=(), gap=Gap.NONE)
            after = [caret, braced(found.power, first)]
        extreme = signature(printed.below or ()).split("\\")[-1].removeprefix("mathrm")
        extreme = re.sub("text|operatorname| ", "", extreme)
        if printed.letter in _SPECTRAL and extreme in ("min", "max") and found.bracket:
            matrix = self.read(found.bracket[0].children)
            value = trees.call(f"lambda_{extreme}", matrix)
            if printed.letter == "sigma":
                square = trees.times(Node("transpose", None, (matrix,)), matrix)
                value = trees.call("sqrt", value.with_child(0, square))
            return value, [*after, *found.bracket[1:]]
        if transform := self._transform(found):
            return transform, list(found.bracket[1:])
        special = None if is_constant(found) else self._special(found)
        is_value = bool(found.bracket) and not (special or is_constant(found))
        if is_value and not self._is_factor(found):
            if found.bracket[1:] and not found.has_arguments:
                self.doubts.append(f"{printed.letter} may be a function or a factor")
            return self._quantity(found, found.bracket[0].children), [*after, *found.bracket[1:]]
        if found.bracket:
            dot = replace(first, kind="sign", text=r"\cdot", children=())
            after += [dot, *found.bracket]
        return None if is_constant(found) else special or self._quantity(found, None), after

    def _transform(self, found: Occurrence) -> Node | None:
        """That of a signal with no formula is named by its capital, and is left unread."""
        printed, power = found.printed, signature(found.power)
        is_script = printed.accents in (("cal",), ("scr",)) and not printed.below
        if printed.letter != "L" or not is_script or not found.bracket or power not in ("", "- 1"):
            return None
        if not re.search(r"\bs\b" if power else r"\bt\b", signature(found.bracket)):
            return None
        variables = [self._letter(TIME), self._letter("s")][:: -1 if power else 1]
        function = "inverse_laplace" if power else "laplace"
        return trees.call(function, self.read(found.bracket[0].children), *variables)

    def _special(self, found: Occurrence) -> Node | None:
        """The imaginary unit, or an identity matrix."""
        printed = found.printed
        if found.key in self._units:
            return Node("constant", "I")
        is_plain = set(printed.accents) <= {"bold", "bb", "cal"} and not printed.above
        is_size = re.fullmatch(
            r"(?:[nmpqrdN2-9](?: _ \w)?(?: \\times \w)?)?", signature(printed.below or ())
        )
        is_signal = found.has_arguments or found.stem in self.usage.dotted
        is_identity = printed.letter == "I" and is_plain and is_size and not is_signal
        is_declared = self._declared_name(found) is not None
        if not is_identity or is_declared or not self.usage.has_identity:
            return None
        size = signature(printed.below or ())[:1]
        return trees.call("eye", Node("number", size)) if size.isdigit() else trees.IDENTITY

    def _quantity(self, found: Occurrence, inside: Sequence[Token] | None) -> Node:
        printed = found.printed
        if printed.upright and len(printed.letter) > 1 and inside is None:
            raise LatexError(f"{printed.letter} may be a word or a unit", printed.token.start)
        if printed.letter in ("O", "o") and inside:
            raise LatexError("an order term has no one value", printed.token.start)
        order = sum(DOTS.get(accent, 0) for accent in printed.accents)
        is_in_time = signature(inside or ()) == TIME
        if printed.primes and (is_in_time or inside is None) and printed.letter in _IN_TIME:
            order, printed = order + printed.primes, replace(printed, primes=0)
            self.doubts.append("a prime may be a transpose, a derivative or a label")
        elif set(printed.accents) & set(INCREMENTS) or printed.primes:
            self.doubts.append("an increment or a prime may be an operator")
        indices = layout.split(printed.below or (), "|", r"\mid", ",")
        if not all(INDEX.fullmatch(signature(index)) for index in indices):
            indices = []
        found = replace(found, printed=printed)
        if self._declared_name(found):
            indices = []
        family = self._family(found, len(indices))
        if inside is None and self._depth < 2:
            inside = self.usage.usual_variables(found.stem, self.position)
            if signature(inside) in ("s", "z") and found.key in self._applied:
                self.doubts.append(f"{printed.letter} may be a constant as well as a function")
        self._depth += 1
        try:
            place = [
                self.read(part) for part in layout.split(inside or (), ",", ";", "|") if inside
            ]
            arguments = [*map(self._index, indices), *place]
        finally:
            self._depth -= 1
        is_fixed = indices or re.fullmatch(
            "0|e|f|.*(?:max|min|eq|ss)", signature(printed.below or ())
        )
        is_signal = printed.letter in _IN_TIME and not (is_fixed or printed.above)
        if not place and (order or is_signal or found.stem in self.usage.dotted):
            arguments.append(self._letter(TIME))
        return self.quantities.named(Quantity(family, order, tuple(arguments), len(indices)))

    def _index(self, tokens: Sequence[Token]) -> Node:
        terms = [
            (sign, Node("number", t.text) if t.kind == "number" else self._letter(t.text))
            for sign, t in zip(("+", *(s.text for s in tokens[1::2])), tokens[::2], strict=False)
        ]
        return trees.added(terms)

    def _letter(self, letter: str) -> Node:
        key = f"declared {letter}" if letter in self.declared else Occurrence.key_of(letter)
        family = self.quantities.family(key, Family(letter, letter, letter, letter))
        return self.quantities.named(Quantity(family))

    def _family(self, found: Occurrence, indices: int) -> Family:
        printed = found.printed
        accents = [accent for accent in printed.accents if accent not in DOTS]
        below = None if indices else printed.below
        key = replace(found, printed=replace(printed, below=below)).stem + "_" * indices
        parts = [printed.letter, *accents, _spelt(below or ()), _spelt(printed.above or ())]
        if printed.letter != "I" and "bold" in accents:
            parts.remove("bold")
        name = "_".join(filter(None, [*parts, *["prime"] * printed.primes]))[:40]
        source = self.latex[found.tokens[0].start : found.tokens[-1].end]
        kin = printed.letter + "".join(sorted({"bold", "cal", "bb"} & set(accents)))
        wanted = Family(
            name,
            printed.letter,
            " ".join(source.split()),
            kin,
            found.is_bold,
            opaque.is_opaque(printed.token) or printed.token.font == WRAPPER,
        )
        if declared := self._declared_name(found):
            key, wanted = f"declared {declared}", replace(wanted, name=declared)
        elif name in self.declared:
            wanted = replace(wanted, name=f"{name}_var")
        elif indices:
            wanted = replace(wanted, name=f"{name}_")
        return self.quantities.family(key, wanted)

    def _declared_name(self, found: Occurrence) -> str | None:
        """The name under which a comment knows this symbol, or the one that it is a rate of."""
        if not self.declared:
            return None
        printed = found.printed
        printed = replace(printed, accents=tuple(a for a in printed.accents if a not in DOTS))
        spelling = printed.marked if printed.above or printed.primes else printed.spelling
        return Scope(self.declared).find(spelling) if spelling else None

    def _is_defined_by_comment(self, found: Occurrence) -> bool:
        """Whether this is, or is an entry or a rate of, more than a declared symbol."""
        if not self.declared:
            return False
        scope, printed = Scope(self.declared), found.printed
        own = [scope.find(spelling) for spelling in (printed.marked, printed.spelling) if spelling]
        if name := next(filter(None, [*own, self._declared_name(found)]), None):
            return not self.declared[name].is_symbol
        whole = replace(printed, below=None).spelling
        name = scope.find(whole) if whole else None
        return name is not None and self.declared[name].kind != "scalar"

    def _is_factor(self, found: Occurrence) -> bool:
        """`a(b + c)` is a product, unless `a` is printed elsewhere as a function of such things."""
        group, letter = found.bracket[0], found.printed.letter
        inside = group.children
        arguments = self.usage.arguments.get(found.stem)
        letters = {part.text for t in inside for part in (t.children if t.is_group("{") else (t,))}
        is_timed = re.match(r"(?:[tkn]|tau)\b(?! _)(?: [-+]| T|$)", signature(inside))
        is_bare = found.key in self._bare or found.stem in self.usage.factors
        if found.has_arguments:
            return False
        if letters & (arguments or set()) or (is_timed and (letter in SIGNALS or arguments)):
            return False
        if re.match(r"(?:- )?(?:[ij] omega|e \^)", signature(inside)) and len(inside) < 5:
            return False
        if group.text != "(" or found.is_transposed or found.power:
            return True
        is_sum = any(token.is_sign("+", "-") for token in inside[1:])
        if letter in ("f", "g", "h", "F", "V", "phi", "varphi", "psi", "sigma", "ell"):
            if is_bare and not arguments:
                self.doubts.append(f"{letter} may be a function")
            return is_bare and not arguments
        if not is_bare and is_sum and not arguments:
            self.doubts += [f"{letter} may be a function"] * (not found.is_bold)
            return letter[0].islower() or found.is_bold or len(letter) == 1
        return is_bare


@lru_cache(maxsize=256)
def _parsed(text: str) -> Node:
    return parse(text)


def _has_slashed_derivative(tokens: Sequence[Token]) -> bool:
    return any(a.is_sign("/") and b.text in _DIFFERENTIALS for a, b in pairwise(tokens))


def _number(meaning: Node, meanings: Mapping[str, Node]) -> int:
    """The same for two printings of a quantity."""
    known = [each.value if each.kind == "name" else None for each in meanings.values()]
    return (
        known.index(meaning.value)
        if meaning.kind == "name" and meaning.value in known
        else len(known)
    )


def _transpose(prime: Token) -> list[Token]:
    return [replace(prime, kind="sign", text=text, children=()) for text in ("^", r"\top")]


def _imaginary_units(
    tokens: Sequence[Token], found: Sequence[Occurrence], usage: Usage
) -> set[str]:
    """A free i or j, where the other is absent and it is no index, signal or whole number."""
    plain = [each for each in found if each.key in map(Occurrence.key_of, "ij")]
    upright = {each.key for each in found if each.printed.upright and each.printed.letter in "ij"}
    scripts = [t for each in found for t in leaves(each.printed.below or ())]
    letters = {each.printed.letter for each in plain} | ({t.text for t in scripts} & {"i", "j"})
    if len(letters) != 1 or any(t.text in letters for t in scripts):
        return upright
    (letter,), text = letters, signature(tokens)
    is_whole = re.search(
        rf"\b{letter} (?:=|!|\\in)|"
        rf"(?<!e )\^ (?:\{{ )?(?:\d+ )?{letter}\b|\\(?:sin|cos) \(? ?{letter}\b",
        text,
    )
    is_signal = any(each.has_arguments or each.stem in usage.dotted for each in plain)
    is_current = letter == "i" and (
        re.search(r"\bd i\b", text) or Occurrence.key_of("i") in usage.arguments
    )
    return upright if is_whole or is_signal or is_current else upright | {plain[0].key}


def _spelt(tokens: Sequence[Token]) -> str:
    text = "".join(_WORDS.get(token.text, token.text) for token in leaves(tokens))
    return re.sub(r"[^A-Za-z0-9_]", "", text).strip("_")


def _refuse_words(tokens: Sequence[Token]) -> None:
    """Letters in a row may spell a function that lacks its backslash."""
    text = "".join(
        " " * bool(token.gap)
        + (token.text if token.kind == "letter" and len(token.text) == 1 else " ")
        for token in tokens
    )
    if found := _WORD.search(text):
        raise LatexError(f"{found[0]} may be a word or a unit", tokens[0].start)
    if found := _BARE_FUNCTION.search(text):
        raise LatexError(rf"{found[0]} may be \{found[0]} or a product", tokens[0].start)


def _refuse_other_products(tokens: Sequence[Token]) -> None:
    """Between two symbols, a cross or a star need not commute, nor be associative."""
    for position, token in enumerate(tokens):
        if position and tokens[position - 1].is_sign("_", "^"):
            continue
        _refuse_other_products(token.children)
        around = [tokens[position - 1 : position], tokens[position + 1 : position + 2]]
        if token.is_sign(r"\times", "*") and all(
            any(leaf.kind == "letter" for leaf in leaves(side)) for side in around
        ):
            raise LatexError("this may be a cross product or a convolution", token.start)
