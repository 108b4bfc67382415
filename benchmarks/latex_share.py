"""The share of the displays that state a relation which the LaTeX reader takes in whole.

    python -m benchmarks.latex_share [--verbose] [--preamble=FILE]... FILE...

A file is a manuscript, or any text with its displays between $$ signs. No declarations are written
by hand: a symbol that is printed with an argument anywhere in the file is a function, and every
other symbol has an unknown shape. So this measures the notation that is read, not whether the
equations can be checked. Optimisation problems and definitions of sets are counted apart.
"""

import re
import sys
from collections import Counter
from collections.abc import Sequence

from proofs.readers.latex import LatexError, ranges
from proofs.readers.latex.opaque import folded
from proofs.readers.latex.shorthand import spelled_out
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import COMPARISONS
from proofs.readers.manuscript.chains import chains_of
from proofs.readers.manuscript.inference.expressions import Expressions
from proofs.readers.manuscript.inference.quantities import Quantities
from proofs.readers.manuscript.inference.usage import Usage, tokens_of
from proofs.readers.manuscript.scanning import Equation, Scanner
from symbolic.errors import InputError

_RELATION = re.compile(
    r"[=<>≈≤≥≠]|\\(?:[lgn]eq?(?!ft|ts|g)|approx|succ|prec|equiv|triangleq|coloneq|eqdef)"
)
_SCRIPT = re.compile(r"[_^]\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\label\{[^{}]*\}")
_PROBLEM_OR_SET = re.compile(
    r"subject\W+to|\bs\.\s?t\.|(?:min|max)imi[sz]e|\\begin\{(?:arg)?(?:mini|maxi)|\\su[bp]set"
    r"|(?:=|eq|def)\W*(?:\\[a-zB]+\s*)?\\\{[^&]*(?:\\in\b|\\mid|:)[^&]*\\\}"
)


def refusal(equation: Equation, usage: Usage) -> LatexError | None:
    latex = equation.display.latex
    if equation.fault:
        return LatexError(equation.fault.cause, 0, latex)
    try:
        chains = chains_of(equation.display, habits=True)
        for statement in (*(s for group in chains.equations for s in group), *chains.shared):
            tokens = statement.tokens
            if tokens[0].is_sign(r"\implies", r"\iff", r"\forall"):
                tokens = tokens[1:]
            if statement.after == "for" or ranges.is_enumeration(tokens):
                continue
            if tokens and tokens[0].is_sign(*COMPARISONS):
                tokens = [Token("number", "0", 0, 0), *tokens]
            if tokens:
                plain = folded(spelled_out(tokens))
                reader = Expressions(Quantities(), usage, {}, latex, plain, 0)
                for side in layout.split(plain, *COMPARISONS):
                    reader.read(side)
    except LatexError as error:
        return LatexError(error.cause, error.offset, latex)
    except InputError as error:
        return LatexError(str(error), 0, latex)
    return None


def measured(path: str, preamble: Sequence[str]) -> tuple[int, int, list[LatexError]]:
    """How many displays state a relation, how many are counted apart, and what was not read."""
    equations = [each for each in Scanner(path, preamble).events if isinstance(each, Equation)]
    usage = Usage()
    for equation in equations:
        usage.see(tokens_of(equation.display.latex), equation.display.latex, 0)
    related = [e for e in equations if _RELATION.search(_SCRIPT.sub("", e.display.latex))]
    counted = [each for each in related if not _PROBLEM_OR_SET.search(each.display.latex)]
    errors = [error for each in counted if (error := refusal(each, usage))]
    return len(counted), len(related) - len(counted), errors


def main(arguments: Sequence[str]) -> None:
    preamble = [each.partition("=")[2] for each in arguments if each.startswith("--preamble=")]
    causes: Counter[str] = Counter()
    total = apart = 0
    for path in (argument for argument in arguments if not argument.startswith("--")):
        counted, others, errors = measured(path, preamble)
        print(f"{path}: {counted - len(errors)} of {counted} read")
        for error in errors if "--verbose" in arguments else ():
            print(f"  {error}")
        causes.update(error.cause for error in errors)
        total, apart = total + counted, apart + others
    print(f"in all: {total - causes.total()} of {total} read; {apart} problems and sets apart")
    for cause, count in causes.most_common(20):
        print(f"{count:4} {cause}")


if __name__ == "__main__":
    main(sys.argv[1:])
