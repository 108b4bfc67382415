"""Which symbols of a model may stand for the time. Only their names and their use can tell."""

import re

import sympy

_TIME = re.compile(r"t|[Tt]ime|TIME")
_OTHER_TIMES = re.compile(r"(t|\\?tau|τ|[Tt]ime)([_\d'].*)?|s|.*_time")
_STEPS = re.compile(r"[knij]|step")


def is_named_time(symbol: sympy.Symbol) -> bool:
    """Whether its name can hardly mean anything else."""
    return bool(_TIME.fullmatch(symbol.name))


def has_time_name(symbol: sympy.Symbol, discrete: bool) -> bool:
    """Whether its name is used for the time, if for constants too: tau, or a map's k and n."""
    return bool(_OTHER_TIMES.fullmatch(symbol.name) or (discrete and _STEPS.fullmatch(symbol.name)))


def is_used_as_time(
    symbol: sympy.Symbol, model: sympy.Basic, discrete: bool, states: tuple[sympy.Symbol, ...] = ()
) -> bool:
    """Whether it drives a signal, as in exp(2*tau) or (-1)**k, or is a whole number in a map.

    A time constant, as in exp(-h/tau), a gain, as in tanh(k*x), and a state's exponent do neither.
    """
    if model.is_Pow and model.base.has(*states):
        return is_used_as_time(symbol, model.base, discrete, states)
    if model.is_Function or model.is_Pow:
        terms = (sympy.Add.make_args(a) for a in ([model.exp] if model.is_Pow else model.args))
        clocks = (term for each in terms for term in each if term.has(symbol))
        if any(not (term.has(*states) or term.has(1 / symbol)) for term in clocks):
            return True
    if model == symbol:
        return bool(discrete and symbol.is_integer)
    return any(is_used_as_time(symbol, part, discrete, states) for part in model.args)
