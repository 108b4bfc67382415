"""A positive semidefinite matrix of the highest rank that meets given linear equations."""

from typing import Any

import numpy as np

_ITERATIONS, _CENTRING, _FEASIBLE = 60, 0.25, 1e-12


def feasible_matrix(constraints: Any, targets: Any) -> Any:
    """X >= 0 with trace(constraints[i] X) near targets[i], or None.

    A primal-dual interior-point method with no objective: it stays as far from the boundary of
    the cone as the equations allow, which is what rounding to rationals needs.
    """
    count, size, _ = constraints.shape
    flat = constraints.reshape(count, -1)
    X, Z = np.eye(size) * 10, np.eye(size)
    y = np.zeros(count)
    for _ in range(_ITERATIONS):
        residual = targets - flat @ X.ravel()
        if np.abs(residual).max() < _FEASIBLE or np.abs(y).max() > 1e9:
            break
        try:
            inverse = np.linalg.inv(Z)
            slack = -(y @ flat).reshape(size, size) - Z
            aim = _CENTRING * np.vdot(X, Z) / size * inverse - X
            schur = flat @ (X @ constraints @ inverse).reshape(count, -1).T
            dy = np.linalg.solve(schur, residual - flat @ (aim - X @ slack @ inverse).ravel())
            dZ = slack - (dy @ flat).reshape(size, size)
            dX = aim - X @ dZ @ inverse
            dX = (dX + dX.T) / 2
            primal, dual = _step(X, dX), _step(Z, dZ)
        except np.linalg.LinAlgError:
            break
        X, y, Z = X + primal * dX, y + dual * dy, Z + dual * dZ
    return X if np.abs(targets - flat @ X.ravel()).max() < 1e-6 else None


def _step(matrix: Any, direction: Any) -> float:
    """The share of `direction`, at most all, that keeps `matrix` well inside the cone."""
    whitening = np.linalg.inv(np.linalg.cholesky(matrix))
    lowest = np.linalg.eigvalsh(whitening @ direction @ whitening.T)[0]
    return 1.0 if lowest > -0.9 else float(-0.9 / lowest)
