"""What users bring from MATLAB, NumPy, SymPy, SciPy and python-control."""

import control
import pytest
import sympy
from scipy import signal
from sympy.physics.control import TransferFunction

import proofs
from symbolic import InputError

s, t, a = sympy.symbols("s t a")
x = sympy.Function("x")


def verdict(statement, *symbols, **options):
    return proofs.check(statement, *symbols, suggest=False, **options).verdict


@pytest.mark.parametrize(
    "claim",
    [
        "[1 2; 3 4].T = [1 3; 2 4] = [1 2; 3 4].'",
        "[1 2; 3 4] @ [1; 1] = [3; 7]",
        "[1 2; 3 4].*[1 0; 2 2] = [1 0; 6 8]",
        "[0 1; 1 0]*[1 2; 3 4].*[1 0; 0 1] = [3 0; 0 2]",
        "[1 2; 3 4].^2 = [1 4; 9 16]",
        "2.^[1 3] = [2 8] = 8./[4 1]",
        "(1 + 2j)*(1 - 2i) = 5",
        "2j^2 = -4",
        "sum(2j, j, 1, 3) = 12",
        "2j + j = 3*j",
    ],
)
def test_array_notation_means_what_it_does_at_home(claim):
    assert verdict(claim) == "proved"


def test_a_declared_j_stays_a_factor_and_an_imaginary_one_is_never_the_identity():
    assert verdict("2j > 0", {"j": "positive"}) == "proved"
    with pytest.raises(InputError, match="cannot add a scalar"):
        verdict("eye(2) + 1j = 2*eye(2)")


@pytest.mark.parametrize(
    ("name", "meant"),
    [("eigvals", "eig"), ("c2d", "zoh"), ("Cov", "covariance"), ("lapalce", "laplace")],
)
def test_an_unknown_function_suggests_by_meaning(name, meant):
    with pytest.raises(InputError, match=rf"did you mean {meant}\?"):
        verdict(f"{name}(x) = 1")


@pytest.mark.parametrize("name", ["bode", "margin", "nyquist", "rlocus"])
def test_or_suggests_nothing(name):
    with pytest.raises(InputError, match=f"{name}: define it"):
        verdict(f"{name}(x) = 1")


def test_an_undefined_function_of_sympy_is_an_unknown_function():
    dynamics = [sympy.Eq(x(0), 1), sympy.Eq(x(t).diff(t), -a * x(t))]
    assert verdict(sympy.Eq(x(t), sympy.exp(-a * t)), assume=dynamics) == "proved"
    assert verdict(sympy.Eq(x(t), sympy.exp(a * t)), assume=dynamics) == "refuted"


@pytest.mark.parametrize(
    "plant",
    [
        control.tf([1], [1, 2, 1]),
        control.ss([[-1, 1], [0, -1]], [[0], [1]], [[1, 0]], 0),
        signal.TransferFunction([1], [1, 2, 1]),
        TransferFunction(1, (s + 1) ** 2, s),
    ],
)
def test_a_system_is_its_transfer_function(plant):
    assert verdict("G = 1/(s + 1)^2 and h2_norm(G, s) = 1/2", let={"G": plant}) == "proved"


def test_a_sampled_system_is_a_function_of_z():
    assert verdict("hinf_norm(G, z) = 2", let={"G": control.tf(1, [1, 0.5], 0.1)}) == "proved"


def test_the_spectrum_of_a_system_is_that_of_its_states():
    hidden = control.ss([[-1, 0], [0, 2]], [[1], [0]], [[1, 1]], 0)
    assert verdict("eig(G) = [-1, 2] and trace(G.A) = 1", let={"G": hidden}) == "proved"
    assert verdict("hurwitz(G)", let={"G": hidden}) == "refuted"
    with pytest.raises(InputError, match="state-space form"):
        verdict("hurwitz(G)", let={"G": control.tf(1, [1, 1])})
