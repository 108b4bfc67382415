"""What stands in for the installed packages whose commands are common in formulas."""

# Commands that take their argument in any brackets, and the environment that it is set in.
FENCED = {
    "physics": (
        (r"\qty", ""), (r"\quantity", ""), (r"\mqty", "matrix"), (r"\matrixquantity", "matrix"),
    ),
}  # fmt: skip

_BARS = r"""
\DeclarePairedDelimiter\abs{|}{|}
\DeclarePairedDelimiter\norm{\|}{\|}
"""
DEFINITIONS = {
    "physics": _BARS
    + r"""
\def\pqty#1{\left(#1\right)} \def\bqty#1{\left[#1\right]}
\def\pmqty#1{\begin{pmatrix}#1\end{pmatrix}} \def\bmqty#1{\begin{bmatrix}#1\end{bmatrix}}
\def\vb{\mathbf} \def\va{\vec} \def\dd{\mathrm{d}}
""",
    "mathtools": r"\def\vcentcolon{:}",
    "commath": _BARS
    + r"""
\def\dif{\mathrm{d}} \def\del#1{\left(#1\right)} \def\sbr#1{\left[#1\right]}
\def\od#1#2{\frac{d#1}{d#2}} \def\pd#1#2{\frac{\partial#1}{\partial#2}}
""",
}
