"""Virtual patients, drawn from correlated normals that are truncated at zero."""

import math
import numbers
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np

from numeric.applications.radiochemotherapy.amounts import as_amount, as_amounts, shape_of
from numeric.arrays import Floats
from symbolic.applications.radiochemotherapy import Tumour
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_instance

_BLOCK = 1 << 14
_FAR = 12  # Deviations, beyond which a normal has no mass in float64.
_MOST_CORRELATION = 0.999


@dataclass(frozen=True, kw_only=True, eq=False)
class Cohort(Displayed):
    """The parameters of a `Tumour`, each a number or an array with one entry a patient."""

    initial_volume: Any
    capacity: Any
    growth_rate: Any
    chemo_sensitivity: Any
    alpha: Any
    beta: Any
    synergy: Any = 0.0

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            is_volume = name in ("initial_volume", "capacity")
            object.__setattr__(
                self, name, as_amounts(getattr(self, name), name, positive=is_volume)
            )
        shape_of(**vars(self))

    @property
    def shape(self) -> tuple[int, ...]:
        """That of an array with one entry a patient."""
        return shape_of(**vars(self))


@dataclass(frozen=True)
class Moments(Displayed):
    """The moments of the growth rate and α after truncation, and the share of draws `kept`."""

    growth_mean: float
    growth_deviation: float
    alpha_mean: float
    alpha_deviation: float
    correlation: float
    kept: float


@dataclass(frozen=True)
class Population(Displayed):
    """Patients like `tumour`, whose growth rate and α are jointly normal about its own.

    A draw in which either is negative is thrown away, and β keeps its ratio to α. The means,
    deviations and `correlation` are those before this truncation; `moments` gives those after.
    """

    tumour: Tumour
    _: KW_ONLY
    growth_deviation: float
    alpha_deviation: float
    correlation: float = 0.0

    def __post_init__(self) -> None:
        as_cohort(as_instance(self.tumour, Tumour, "tumour"))
        as_amount(self.tumour.alpha, "the mean alpha, of which beta is a multiple,", positive=True)
        for name in ("growth_deviation", "alpha_deviation"):
            object.__setattr__(self, name, as_amount(getattr(self, name), name))
        correlation: Any = self.correlation
        if (
            not isinstance(correlation, numbers.Real)
            or not abs(float(correlation)) <= _MOST_CORRELATION
        ):
            raise InputError(
                f"correlation must be from -{_MOST_CORRELATION} to {_MOST_CORRELATION}, "
                f"not {correlation!r}"
            )
        object.__setattr__(self, "correlation", float(correlation))

    @classmethod
    def lung_cancer(cls, *, synergy: Any = 0) -> "Population":
        """The population of Bajger, Fujarewicz and Świerniak (2019), Table 1."""
        tumour = Tumour.lung_cancer(synergy=synergy)
        return cls(tumour, growth_deviation=7.23e-3, alpha_deviation=1.68e-2, correlation=0.87)

    def draw(self, size: int, *, seed: int = 0) -> Cohort:
        """`size` patients. With the same seed, a larger cohort starts with the same ones."""
        size = as_count(size, "size")
        generator = np.random.default_rng(as_count(seed, "seed", minimum=0))
        mean = as_cohort(self.tumour)
        drawn, count = np.empty((2, size + _BLOCK)), 0
        while count < size:
            first, second = generator.standard_normal((2, _BLOCK))
            second = self.correlation * first + math.sqrt(1 - self.correlation**2) * second
            growth = mean.growth_rate + self.growth_deviation * first
            alpha = mean.alpha + self.alpha_deviation * second
            kept = np.array([growth, alpha])[:, (growth >= 0) & (alpha >= 0)]
            drawn[:, count : count + kept.shape[1]] = kept
            count += kept.shape[1]
        growth, alpha = drawn[:, :size]
        varied = {"growth_rate": growth, "alpha": alpha, "beta": alpha * (mean.beta / mean.alpha)}
        return Cohort(**vars(mean) | varied)

    def moments(self) -> Moments:
        """What truncation makes of the means, deviations and correlation, by quadrature.

        >>> moments = Population.lung_cancer().moments()
        >>> round(moments.growth_mean, 5), round(moments.alpha_mean, 4), round(moments.kept, 3)
        (0.00579, 0.0514, 0.504)
        """
        means = np.array([self.tumour.growth_rate, self.tumour.alpha], dtype=float)
        deviations = np.array([self.growth_deviation, self.alpha_deviation])
        cuts = np.divide(-means, deviations, out=np.full(2, -np.inf), where=deviations > 0)
        x_cut, y_cut = np.maximum(cuts, -_FAR).tolist()
        kept, *raw = _quadrant_integrals(x_cut, y_cut, self.correlation)
        first, second, mixed = np.split(np.array(raw) / kept, [2, 4])
        spread = np.sqrt(second - first**2)
        centres, widths = (means + deviations * first).tolist(), (deviations * spread).tolist()
        correlation = float((mixed[0] - first.prod()) / spread.prod()) if deviations.all() else 0.0
        return Moments(centres[0], widths[0], centres[1], widths[1], correlation, float(kept))


def _quadrant_integrals(x_cut: float, y_cut: float, correlation: float) -> Floats:
    """Integrals of 1, x, y, x², y² and xy against a standard bivariate normal above the cuts."""
    from scipy.integrate import quad_vec
    from scipy.special import ndtr

    spread = math.sqrt(1 - correlation**2)

    def density(z: float) -> float:
        return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    def given(x: float) -> Floats:
        centre = correlation * x
        cut = (y_cut - centre) / spread
        mass = ndtr(-cut)
        y = centre * mass + spread * density(cut)
        square = (centre**2 + spread**2) * mass + spread * (centre + y_cut) * density(cut)
        return density(x) * np.array([mass, x * mass, y, x * x * mass, square, x * y])

    return quad_vec(given, x_cut, _FAR, epsabs=1e-13, epsrel=1e-12, points=[0])[0]


def as_cohort(patients: Any) -> Cohort:
    """A cohort as it is, or a tumour as a cohort of one."""
    if isinstance(patients, Tumour):
        return Cohort(**vars(patients))
    if not isinstance(patients, Cohort):
        raise InputError(f"patients must be a Tumour or a Cohort, not {patients!r}")
    return patients
