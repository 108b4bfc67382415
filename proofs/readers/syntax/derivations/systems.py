"""Inverse transforms, gains and norms. `transforms` and `systems` put them in the language."""

from collections.abc import Callable
from typing import Any

import symbolic
from proofs.readers.syntax.derivations import Backed, Contract


def _norm(name: str, *, discrete: bool) -> Callable[..., Backed]:
    def derive(G: Any, s: Any) -> Backed:
        from symbolic.systems import norms

        norm, backing = getattr(norms, name)(G, s, discrete=discrete)
        return Backed(norm, tuple(backing))

    return derive


_IN_A_VARIABLE: dict[str, Callable[..., Any]] = {
    "inverse_laplace": lambda F, s, t: symbolic.systems.inverse_laplace(F, s, t),
    "inverse_z_transform": lambda F, z, k: symbolic.systems.inverse_z_transform(F, z, k),
    "h2_norm": _norm("energy_and_spectra", discrete=False),
    "hinf_norm": _norm("peak_and_places", discrete=False),
    "discrete_h2_norm": _norm("energy_and_spectra", discrete=True),
    "discrete_hinf_norm": _norm("peak_and_places", discrete=True),
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **_IN_A_VARIABLE,
    "care": lambda A, B, Q, R: symbolic.systems.care(A, B, Q, R),
    "dare": lambda A, B, Q, R: symbolic.systems.dare(A, B, Q, R),
    "place": lambda A, B, poles: symbolic.systems.place(A, B, poles),
}
CONTRACTS = {
    **dict.fromkeys(("care", "dare"), Contract(real=True)),
    **dict.fromkeys(_IN_A_VARIABLE, Contract(bound=(1,))),
}
