"""Models, and the exact derivations from them."""

import lazy_loader

from symbolic.moved import forward

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

forward(
    {
        "symbolic.descriptor.elimination": "symbolic.algebra.elimination",
        "symbolic.descriptor.names": "symbolic.descriptor.fresh_symbols",
        "symbolic.linear.equations": "symbolic.linear.steady_state",
        "symbolic.linear.field": "symbolic.linear.splitting_field",
        "symbolic.linear.functions": "symbolic.linear.special_functions",
        "symbolic.linear.notation": "symbolic.linear.latex",
        "symbolic.linear.signals": "symbolic.linear.impulse_responses",
        "symbolic.linear.steps": "symbolic.linear.discrete_gramians",
        "symbolic.linear.tables": "symbolic.linear.matrices",
        "symbolic.linear.vanishing": "symbolic.algebra.zeros",
        "symbolic.linear.zeros": "symbolic.linear.rank_drops",
        "symbolic.pontryagin.radiochemotherapy": "symbolic.applications.radiochemotherapy",
    }
)
