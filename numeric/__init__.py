"""Expressions turned into numbers: routines, enclosures, simulation and sweeps."""

import lazy_loader

from symbolic.moved import forward

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

forward(
    {
        "numeric.evaluation.bounded": "numeric.evaluation.rounding",
        "numeric.evaluation.careful": "numeric.evaluation.error_bounds",
        "numeric.evaluation.compiled": "numeric.evaluation.compiler",
        "numeric.evaluation.floats": "numeric.evaluation.repairs",
        "numeric.evaluation.kernels": "numeric.evaluation.exponentials",
        "numeric.evaluation.listing": "numeric.evaluation.straight_line_code",
        "numeric.evaluation.plain": "numeric.evaluation.numpy_code",
        "numeric.evaluation.precise": "numeric.evaluation.adaptive_precision",
        "numeric.evaluation.quick": "numeric.evaluation.compiled_routines",
        "numeric.evaluation.values": "numeric.evaluation.arguments",
        "numeric.impulsive.arcs": "numeric.impulsive.arclength",
        "numeric.impulsive.balls": "numeric.impulsive.ball_maps",
        "numeric.impulsive.boxes": "numeric.impulsive.robust_stability",
        "numeric.impulsive.direct": "numeric.impulsive.integration",
        "numeric.impulsive.floats": "numeric.impulsive.float_maps",
        "numeric.impulsive.kernel": "numeric.impulsive.sweep_kernel",
        "numeric.ode.floats": "numeric.ode.float_stepper",
        "numeric.ode.special": "numeric.ode.closed_forms",
        "numeric.pontryagin.direct": "numeric.pontryagin.direct_method",
    }
)
