"""What MATLAB, NumPy, SciPy, SymPy and python-control call the built-in functions."""

_ELSEWHERE = {
    "eig": "eigvals eigenvals eigenvalues eigs eigvalsh spectrum spec",
    "roots": "poles pole nroots",
    "charpoly": "poly characteristic_polynomial",
    "hurwitz": "stable is_stable isstable routh routh_hurwitz is_hurwitz",
    "schur_stable": "jury schur_cohn is_schur",
    "transfer": "tf ss ss2tf transfer_function",
    "feedback": "closed_loop cloop",
    "zoh": "c2d cont2discrete sample_system discretize discretise",
    "h2_norm": "h2 norm2",
    "hinf_norm": "hinf linfnorm norminf getpeakgain peak_gain",
    "care": "are icare riccati solve_continuous_are",
    "dare": "idare solve_discrete_are",
    "place": "acker ackermann place_poles",
    "lyapunov": "lyap solve_lyapunov solve_continuous_lyapunov",
    "discrete_lyapunov": "dlyap solve_discrete_lyapunov",
    "controllability_matrix": "ctrb",
    "observability_matrix": "obsv",
    "gramian": "gram grammian",
    "laplace": "laplace_transform",
    "inverse_laplace": "ilaplace inverse_laplace_transform ilt invlaplace",
    "z_transform": "ztrans",
    "inverse_z_transform": "iztrans",
    "heaviside": "step unit_step",
    "dirac": "delta dirac_delta impulse",
    "series": "taylor maclaurin",
    "diff": "derivative grad gradient",
    "integrate": "int integral quad",
    "limit": "lim",
    "product": "prod",
    "sum": "summation symsum",
    "expectation": "mean expect expected_value",
    "variance": "var",
    "covariance": "cov",
    "expm": "matrix_exp matrix_exponential",
    "inv": "inverse",
    "det": "determinant",
    "trace": "tr",
    "rank": "matrix_rank",
    "eye": "identity",
    "diag": "blkdiag block_diag",
    "conj": "conjugate",
    "re": "real",
    "im": "imag",
    "arg": "angle phase",
    "atan2": "arctan2",
    "binomial": "nchoosek comb choose",
    "lie_bracket": "bracket ad",
}


def plain(name: str) -> str:
    return name.lower().replace("_", "")


#: The built-in function for each `plain` name from elsewhere.
MEANT = {plain(other): name for name, others in _ELSEWHERE.items() for other in others.split()}
