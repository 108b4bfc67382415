"""Transfer functions and their transforms, norms and gains, with symbolic entries."""

from symbolic.errors import NoClosedForm
from symbolic.systems.design import care, dare, dlqr, lqr, place
from symbolic.systems.inverse_transforms import inverse_laplace, inverse_z_transform
from symbolic.systems.models import charpoly, feedback, transfer, zoh
from symbolic.systems.norms import h2_norm, hinf_norm

__all__ = [
    "NoClosedForm",
    "care",
    "charpoly",
    "dare",
    "dlqr",
    "feedback",
    "h2_norm",
    "hinf_norm",
    "inverse_laplace",
    "inverse_z_transform",
    "lqr",
    "place",
    "transfer",
    "zoh",
]
