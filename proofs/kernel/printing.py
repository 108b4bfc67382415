"""Terms as text in the claims language, for conditions, witnesses and the steps of a proof.

It reads terms by their operators' names alone, so that a term can print itself.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

_OR, _AND, _NOT, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(8)
_RELATIONS = {"eq": "=", "lt": "<", "le": "<=", "matrix eq": "="}
_LARGEST_SHOWN = 400


class _Text(NamedTuple):
    """A leading minus is kept apart, so that a sum can print `a - b`."""

    unsigned: str
    binding: int = _ATOM
    negative: bool = False

    def within(self, least: int) -> str:
        text = "-" * self.negative + self.unsigned
        loose = min(self.binding, _PRODUCT if self.negative else _ATOM) < least
        return f"({text})" if loose else text


def text_of(term: Any) -> str:
    return _text(term).within(_OR)


def brief(term: Any, limit: int = 160) -> str:
    """The same, cut short for a reader."""
    sizes: dict[Any, int] = {}

    def size(part: Any) -> int:
        if part not in sizes:
            sizes[part] = 1 + sum(map(size, part.args))
        return sizes[part]

    if size(term) > _LARGEST_SHOWN:
        return f"(an expression of {len(sizes)} parts)"
    text = text_of(term)
    return text if len(text) <= limit else text[: limit - 4] + " ..."


def _text(term: Any) -> _Text:
    name, args = term.op.name, term.args
    match name:
        case "number" | "mul" | "pow":
            return _product(args if name == "mul" else [term])
        case "symbol" | "ball":
            return _Text(term.name)
        case "constant" | "truth":
            return _Text(str(term.data).replace("True", "true").replace("False", "false"))
        case "add" | "matrix sum":
            return _sum([_text(arg) for arg in args])
        case "matrix product" | "scaled":
            first, *rest = map(_text, args)
            factors = [first._replace(negative=False)] * (first.unsigned != "1") + rest
            whole = _joined("*", factors, _PRODUCT)
            return _Text(whole.within(_PRODUCT), _PRODUCT, first.negative)
        case "transpose":
            return _Text(_text(args[0]).within(_ATOM) + "'")
        case "lt" | "le" if not args[0].free and args[1].free:
            return _relation(args[1], _RELATIONS[name].replace("<", ">"), args[0])
        case _ if name in _RELATIONS:
            return _relation(args[0], _RELATIONS[name], args[1])
        case "not" if _RELATIONS.get(args[0].op.name) == "=":
            return _relation(args[0].args[0], "!=", args[0].args[1])
        case "not":
            return _Text("not " + _text(args[0]).within(_NOT), _NOT)
        case "and" | "or":
            return _joined(f" {name} ", map(_text, args), _AND if name == "and" else _OR)
        case "real":
            return _Text(f"im({text_of(args[0])}) = 0", _RELATION)
        case "given":
            return _text(args[0])
        case "piecewise" if term.sort.noun == "statement":
            when, then, otherwise = (_text(arg).within(_NOT) for arg in args)
            if otherwise == "true":
                return _Text(f"({when} implies {then})")
            return _Text(f"({when} implies {then}) and ({when} or {otherwise})", _AND)
        case "piecewise":
            args = (args[1], args[0], args[2])
        case "blocks":
            rows = (args[k : k + term.data] for k in range(0, len(args), term.data))
            return _Text(f"[{', '.join(f'[{_listed(row)}]' for row in rows)}]")
        case "for all":
            return _Text(f"for every {args[0].name}, {text_of(args[1])}", _OR)
        case "matrix power":
            return _power(args[0], _text(args[1]))
        case "norm" if any(repr(side) == "1" for side in args[0].sort.shape):
            pass
        case "norm" | "gain" | "norm 1" | "norm inf":
            kind = {"norm": "fro", "gain": "2"}.get(name, name[5:])
            return _Text(f"norm({text_of(args[0])}, {kind})")
        case "injection":
            return _Text(f"(the columns of block {term.data + 1})")
        case "laplace" | "z_transform":
            (power, order), t = term.data, "t" if name == "laplace" else "k"
            slope, shift = (f"({text_of(x)})" if x.args else text_of(x) for x in args[1:3])
            at = f"{slope}*" * (slope != "1") + t + f" + {shift}" * (shift != "0")
            signal = f"{t}^{power}*" * bool(power) + text_of(args[0]) + "\u2032" * order
            return _Text(f"{name}({signal}({at}), {t}, {text_of(args[3])})")
        case "special" | "computed":
            name = term.data.claims_name
        case "value of":
            primes = len(term.data) == 1 and term.data[0] < 4
            orders = "\u2032" * term.data[0] if primes else f"^{term.data}" * any(term.data)
            name, args = text_of(args[0]) + orders, args[1:]
        case _ if term.op.binds:
            args = (args[1], args[0], *args[2:])
    return _Text(f"{name}({_listed(args)})")


def _listed(terms: Iterable[Any]) -> str:
    return ", ".join(map(text_of, terms))


def _joined(sign: str, parts: Iterable[_Text], binding: int) -> _Text:
    first, *rest = parts
    if not rest:
        return first
    texts = [first.within(binding + (binding < _SUM)), *(p.within(binding + 1) for p in rest)]
    return _Text(sign.join(texts), binding)


def _relation(left: Any, sign: str, right: Any) -> _Text:
    return _joined(f" {sign} ", map(_text, (left, right)), _RELATION)


def _sum(parts: list[_Text]) -> _Text:
    first = parts.pop(next((k for k, part in enumerate(parts) if not part.negative), 0))
    later = (f" {'+-'[p.negative]} {p._replace(negative=False).within(_PRODUCT)}" for p in parts)
    return _Text(first.within(_SUM) + "".join(later), _SUM)


def _product(factors: Iterable[Any]) -> _Text:
    above, below, negative = [], [], False
    for factor in factors:
        if factor.op.name == "number":
            negative ^= factor.data < 0
            above += [_Text(str(abs(factor.data.p)))] * (abs(factor.data.p) != 1)
            below += [_Text(str(factor.data.q))] * (factor.data.q != 1)
        elif factor.op.name != "pow":
            above.append(_text(factor))
        else:
            base, exponent = factor.args[0], _text(factor.args[1])
            if factor.args[1].op.name == "number" and exponent.negative:
                below.append(_power(base, exponent._replace(negative=False)))
            else:
                above.append(_power(base, exponent))
    text = _joined("*", above or [_Text("1")], _PRODUCT)
    if below:
        text = _joined("/", (text, _joined("*", below, _PRODUCT)), _PRODUCT)
    if negative and (text.binding < _PRODUCT or text.negative):
        return _Text(text.within(_ATOM), negative=True)
    return text._replace(negative=True) if negative else text


def _power(base: Any, exponent: _Text) -> _Text:
    order = exponent.within(_ATOM)
    if order == "(1/2)":
        return _Text(f"sqrt({text_of(base)})")
    return _text(base) if order == "1" else _Text(f"{_text(base).within(_ATOM)}^{order}", _POWER)
