import pytest
import sympy

from symbolic.impulsive import Modulation, Plant, PulseLoop, atracurium_plant


@pytest.fixture(scope="session")
def dosing():
    """The atracurium model under a controller that has coexisting cycles and chaos."""
    return PulseLoop(
        atracurium_plant(*sympy.symbols("alpha gamma", positive=True)),
        dose=Modulation.affine(294.7817, 2.45496, 150, 400),
        period=Modulation.affine(40.87311, -9.819844, 5, 50),
    )


@pytest.fixture(scope="session")
def logistic():
    """A loop whose map is x -> r*x*(1 - x), shifted up by 1: the plant halves x + dose."""
    r = sympy.Symbol("r", positive=True)
    return PulseLoop(Plant(-1, 1, 1), lambda y: 2 + 2 * r * (y - 1) * (2 - y) - y, sympy.log(2))


@pytest.fixture(scope="session")
def tent():
    """The map is x -> 10 + mu + a*u for u = x - 10 below zero, and 10 + mu + b*u above."""
    mu, a, b = sympy.symbols("mu a b", real=True)

    def dose(y):
        return 2 * (10 + mu + a * sympy.Min(y - 10, 0) + b * sympy.Max(y - 10, 0)) - y

    return PulseLoop(Plant(-1, 1, 1), dose, sympy.log(2))
