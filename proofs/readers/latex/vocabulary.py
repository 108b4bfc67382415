"""The LaTeX commands and Unicode signs that have a meaning here."""


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: key for key, spellings in table.items() for spelling in spellings.split()}


GREEK_LETTERS = _spellings(
    {
        "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ϵ", "varepsilon": "ε",
        "zeta": "ζ", "eta": "η", "theta": "θ", "vartheta": "ϑ", "iota": "ι", "kappa": "κ",
        "varkappa": "ϰ", "lambda": "λ", "mu": "μ µ", "nu": "ν", "xi": "ξ", "pi": "π", "varpi": "ϖ",
        "rho": "ρ", "varrho": "ϱ", "sigma": "σ", "varsigma": "ς", "tau": "τ", "upsilon": "υ",
        "phi": "ϕ", "varphi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Gamma": "Γ",
        "Delta": "Δ ∆", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ", "Pi": "Π", "Sigma": "Σ",
        "Upsilon": "Υ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω \u2126", "ell": "ℓ", "hbar": "ℏ",
    }
)  # fmt: skip
GREEK = frozenset(GREEK_LETTERS.values())

# Each sign or command is known to the grammar under one spelling.
SYNONYMS = _spellings(
    {
        "-": "− – ‐ ‑",
        "*": r"\ast ∗",
        "/": r"\slash ∕ ⁄",
        "'": "′ ’",
        "=": r"\equiv \triangleq \coloneqq \coloneq \eqqcolon \doteq := =: ≡ ≜ ≔ == \defeq"
        r" \eqdef \colonequals \Coloneqq",
        "<": r"\lt",
        ">": r"\gt",
        "<=": r"\le \leq \leqslant \leqq ≤ ⩽",
        ">=": r"\ge \geq \geqslant \geqq ≥ ⩾",
        "!=": r"\ne \neq ≠",
        "~": r"\approx \simeq \cong \approxeq ≈ ≃ ≅",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert \mid ∣",
        r"\|": r"\Vert \parallel ‖ ∥",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        r"\\": r"\cr \crcr \newline \tabularnewline",
        r"\cdot": "· ⋅ ∙",
        r"\times": "×",
        r"\div": "÷",
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
        r"\binom": r"\dbinom \tbinom",
        r"\top": r"\intercal ⊤",
        r"\infty": "∞",
        r"\int": "∫",
        r"\sum": "∑",
        r"\prod": "∏",
        r"\partial": "∂",
        r"\in": "∈",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\implies": r"\Rightarrow \Longrightarrow ⇒ ⟹",
        r"\iff": r"\Leftrightarrow \Longleftrightarrow ⇔ ⟺",
        r"\land": r"\wedge ∧ \&",
        r"\lor": r"\vee ∨",
        r"\forall": "∀",
        r"\succ": "≻",
        r"\prec": "≺",
        r"\succeq": r"\succcurlyeq ⪰ ≽",
        r"\preceq": r"\preccurlyeq ⪯ ≼",
        r"\pm": "±",
        r"\mp": "∓",
        r"\otimes": "⊗",
        r"\nabla": "∇",
        r"\star": r"\bigstar ⋆",
        r"\bf": r"\bfseries",
        r"\dots": r"\ldots \cdots \vdots \ddots \dotsc \dotsb \dotsm \hdots \dotso ... … ⋯ ⋮",
        r"\lfloor": "⌊",
        r"\rfloor": "⌋",
        r"\lceil": "⌈",
        r"\rceil": "⌉",
        r"\langle": "⟨",
        r"\rangle": "⟩",
    }
)

RELATIONS = frozenset({"=", "!=", "<", "<=", ">", ">=", "~"})
DEFINITENESS = frozenset({r"\succ", r"\succeq", r"\prec", r"\preceq"})
COMPARISONS = RELATIONS | DEFINITENESS | {r"\in"}
PRODUCT_SIGNS = frozenset({r"\cdot", r"\times", "*"})
QUOTIENT_SIGNS = frozenset({"/", r"\div"})
CONNECTIVES = frozenset({r"\implies", r"\iff", r"\land", r"\lor", r"\forall"})
DOUBLE_SIGNS = (r"\pm", r"\mp")
_ARITHMETIC = PRODUCT_SIGNS | QUOTIENT_SIGNS | {"+", "-", r"\otimes", *DOUBLE_SIGNS}
INFIX = COMPARISONS | CONNECTIVES | _ARITHMETIC | {r"\to"}
ENDS = INFIX | {"", ",", ";", ".", ":", "&", r"\\"}

# Commands that decorate a letter, and the suffix that each adds to its name.
ACCENTS = _spellings(
    {
        "hat": r"\hat \widehat \Hat", "bar": r"\bar \overline \Bar",
        "tilde": r"\tilde \widetilde \Tilde",
        "dot": r"\dot", "ddot": r"\ddot", "dddot": r"\dddot", "check": r"\check",
        "breve": r"\breve", "under": r"\underline", "vec": r"\vec \overrightarrow",
        "ring": r"\mathring",
        "bold": r"\mathbf \boldsymbol \bm \pmb \bold \symbf \mathbfit \textbf",
        "cal": r"\mathcal", "scr": r"\mathscr",
        "frak": r"\mathfrak", "bb": r"\mathbb \Bbb \mathbbm \mathds",
    }
)  # fmt: skip
DOTS = {"dot": 1, "ddot": 2, "dddot": 3}
COMBINING = {
    "\u0302": r"\hat", "\u0303": r"\tilde", "\u0304": r"\bar", "\u0307": r"\dot",
    "\u0308": r"\ddot",
}  # fmt: skip

TRIGONOMETRIC = frozenset(
    {"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"}
)
# The name in LaTeX, as a command or under \operatorname, and in the claims language.
FUNCTIONS = (
    {name: name for name in TRIGONOMETRIC}
    | {f"{arc}{name}": f"a{name}" for name in TRIGONOMETRIC for arc in ("a", "ar", "arc")}
    | _spellings(
        {
            "exp": "exp", "expm": "expm", "log": "log ln", "min": "min", "max": "max",
            "abs": "abs", "sign": "sign sgn", "re": "Re re", "im": "Im im", "arg": "arg Arg angle",
            "conj": "conj", "det": "det", "rank": "rank rk", "trace": "tr Tr trace Trace",
            "diag": "diag blockdiag blkdiag", "col": "col", "jacobian": "jacobian",
            "gramian": "gramian", "lie": "lie", "erf": "erf", "erfc": "erfc",
            "He": "He", "variance": "Var var", "covariance": "Cov cov",
        }
    )
)  # fmt: skip

# Upright after a number, these are units, whatever is declared under their names.
UNITS = frozenset(
    {"s", "ms", "h", "m", "cm", "mm", "km", "g", "mg", "kg", "L", "N", "Nm", "J", "W", "kW", "V"}
    | {"A", "F", "H", "K", "Pa", "Hz", "kHz", "rad", "deg", "dB", "Gy"}
)

MATRIX_ENVIRONMENTS = frozenset(
    {"bmatrix", "pmatrix", "Bmatrix", "vmatrix", "matrix", "array", "smallmatrix"}
    | {"bsmallmatrix", "psmallmatrix", "bNiceMatrix", "pNiceMatrix"}
)
CASES_ENVIRONMENTS = frozenset({"cases", "dcases", "rcases", "drcases", "numcases", "subnumcases"})
LAYOUT_ENVIRONMENTS = frozenset(
    {"equation", "displaymath", "align", "aligned", "alignat", "alignedat", "flalign", "split"}
    | {"gather", "gathered", "multline", "multlined", "eqnarray", "IEEEeqnarray", "dmath"}
    | {"empheq", "IEEEeqnarraybox", "lgathered", "rgathered", "xalignat"}
)

# What to say about notation that is known, but has no single value.
ADVICE = {
    **dict.fromkeys(DOUBLE_SIGNS, "a double sign stands for two formulas: write each of them"),
    r"\dots": r"these dots leave terms out by no clear rule: write them all, or use \sum",
    r"\%": "a percent sign is not read: write the fraction, or the number alone",
    r"\sim": r"\sim has many meanings: for a rounded number write \approx",
    r"\nabla": r"\nabla needs its variable: write \nabla_x V, or \operatorname{jacobian}(f, x)",
    r"\partial": r"write a partial derivative as \frac{\partial f}{\partial x}",
    r"\circ": r"\circ is not read: write f(g(x)) for a composition, and angles in radians",
    r"\dagger": r"\dagger may be an adjoint or a pseudo-inverse: write the one that is meant",
}
