"""Units after a number. A quantity is read as its value in coherent SI units."""

import re

_PREFIXES = {
    "n": -9, "nano": -9, "u": -6, "mu": -6, "µ": -6, "micro": -6, "m": -3, "milli": -3, "c": -2,
    "centi": -2, "k": 3, "kilo": 3, "M": 6, "mega": 6, "G": 9, "giga": 9,
}  # fmt: skip
_COHERENT = (
    "m meter metre s sec second seconds A ampere K kelvin mol mole N newton J joule W watt V volt "
    "F farad H henry Pa pascal Hz hertz rad radian ohm Omega Ω C coulomb T tesla kilogram"
)
# The power of ten of each unit.
_UNITS = dict.fromkeys(_COHERENT.split(), 0) | {"g": -3, "gram": -3, "Nm": 0, "Ns": 0}
_NOISE = re.compile(r"\\(?:text|mathrm|rm|cdot|[,;! ])|[{}$~.·\\]")
_PART = re.compile(r"/|\^\s*-?[0-9]|[^\W\d]+|\S")


def power_of_ten(unit: str) -> int | None:
    r"""What a value in this unit is multiplied by. None for degrees, hours and the unknown.

    >>> power_of_ten(r"\milli\meter\squared"), power_of_ten("kg m/s^2"), power_of_ten("deg")
    (-6, 0, None)
    """
    powers: list[int] = []
    sign, prefix, is_divided = 1, 0, False
    for part in _PART.findall(_NOISE.sub(" ", unit)):
        exponent = {"squared": "^2", "cubed": "^3"}.get(part, part)
        if part in ("/", "per"):
            sign, is_divided = -1, is_divided or part == "/"
        elif exponent[0] == "^" and powers and exponent[1:]:
            powers[-1] *= int(exponent[1:])
        elif part in _PREFIXES and len(part) > 1:
            prefix = _PREFIXES[part]
        elif (power := _power(part)) is None:
            return None
        else:
            powers.append(sign * (prefix + power))
            sign, prefix = -1 if is_divided else 1, 0
    return sum(powers) if powers else None


def _power(word: str) -> int | None:
    if word in _UNITS:
        return _UNITS[word]
    if word[0] in _PREFIXES and word[1:] in _UNITS:
        return _PREFIXES[word[0]] + _UNITS[word[1:]]
    return None
