"""A result as a function `closed_form` in NumPy, C or Octave, or as a SymPy script."""

import keyword
import re
from dataclasses import dataclass
from importlib import resources
from typing import Any

import sympy

from numeric.operators import FLOATS
from proofs.export import printers
from proofs.export.naming import fresh_symbols, identifiers, named_repeats
from proofs.readers.syntax.printing import sympy_text
from symbolic.catalogue import rewritten
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.walker import subexpressions

_OURS = "closed_form result exp_difference exp_residue exp_difference_integral exp_residue_integral"
_PYTHON = {*keyword.kwlist, *f"{_OURS} numpy math sp mpmath conditions float".split()}
_MATHS = "sqrt cbrt pow atan2 floor ceil " + " ".join(FLOATS.keys() - {"gamma"})
_C = set(
    f"""{_OURS} {_MATHS} fabs fmax fmin fmod tgamma lgamma NAN INFINITY HUGE_VAL I linux unix asm
    auto bool break case char const continue default do double else enum extern false float for goto
    if inline int long nullptr register restrict return short signed sizeof static struct switch
    true typedef typeof union unsigned void volatile while""".split()
)
_OCTAVE = set(
    f"""{_OURS} {_MATHS} abs sign max min mod real imag conj angle sec csc cot sech csch coth acot
    asec acsc acoth factorial heaviside choose NaN inf nargin nargout varargin varargout break case
    catch classdef continue do else elseif end endfor endfunction endif endswitch endwhile false
    for function global if otherwise parfor persistent return spmd switch true try until
    while""".split()
)


@dataclass(frozen=True)
class _Program:
    """A result in legal names, with its repeated parts computed once."""

    arguments: list[str]
    definitions: list[tuple[sympy.Symbol, Any]]
    entries: list[Any]
    shape: tuple[int, int] | None
    remarks: list[str]

    def rows(self, write: Any) -> list[list[str]]:
        texts, width = list(map(write, self.entries)), self.shape[1] if self.shape else 1
        return [texts[k : k + width] for k in range(0, len(texts), width)]


def _entries(value: Any) -> tuple[list[Any], tuple[int, int] | None]:
    return (list(value), value.shape) if isinstance(value, sympy.MatrixBase) else ([value], None)


def _program(derived: Conditional, reserved: set[str]) -> _Program:
    entries, shape = _entries(derived.value)
    # Languages differ on acot(0), the sign of a remainder and the like.
    nodes = subexpressions(entries := list(map(rewritten, entries)))
    for node in nodes:
        if isinstance(node, sympy.MatrixExpr | sympy.Integral | sympy.Sum | sympy.Limit):
            raise InputError(
                f"numerical code needs an explicit formula, and the result holds {sympy_text(node)}"
            )
    symbols = {node for node in nodes if node.is_Symbol}
    if any(isinstance(node, sympy.gamma) for node in nodes):
        reserved = reserved | {"gamma"}
    names = identifiers(symbols.union(*(c.free_symbols for c in derived.conditions)), reserved)
    renamed = {symbol: sympy.Symbol(name, **symbol.assumptions0) for symbol, name in names.items()}
    definitions, entries = named_repeats(
        entries, fresh_symbols("v", [*names.values(), *map(str, names)]), least_saving=-2
    )
    remarks = [f"{names[s]} stands for {s.name!a}." for s in names if names[s] != s.name]
    remarks += [f"Valid given {sympy_text(c.xreplace(renamed))}." for c in derived.conditions]
    return _Program(
        [name for symbol, name in names.items() if symbol in symbols],
        [(name, part.xreplace(renamed)) for name, part in definitions],
        [entry.xreplace(renamed) for entry in entries],
        shape,
        remarks,
    )


def _support(language: str, code: str) -> list[str]:
    """The functions of a support file that `code` needs. Each follows those that it calls."""
    text = (
        resources.files("proofs.export").joinpath("support", f"{language}.txt").read_text("utf-8")
    )
    parts = re.split(r"^@(\w+)\n", text, flags=re.MULTILINE)[1:]
    needed: list[str] = []
    for name, source in reversed(list(zip(parts[::2], parts[1::2], strict=True))):
        if re.search(rf"\b{name}[(.)]", "\n".join([code, *needed])):
            needed.insert(0, source.strip())
    return needed


def as_numpy(derived: Conditional) -> str:
    program, write = _program(derived, _PYTHON), printers.ForNumPy().doprint
    arguments, rows = ", ".join(program.arguments), program.rows(write)
    lines = [f"# {remark}" for remark in program.remarks]
    if program.arguments:
        lines.append(f"{arguments}{',' * (len(program.arguments) == 1)} = _arrays({arguments})")
    lines += [f"{name} = {write(part)}" for name, part in program.definitions]
    if program.shape:
        lines += ["result = numpy.array(numpy.broadcast_arrays("]
        lines += [f"    {entry}," for row in rows for entry in row]
        lines += ["))", f"return 1.0 * result.reshape({program.shape} + result.shape[1:])"]
    else:
        lines.append(f"return {rows[0][0]}")
    function = "\n    ".join([f"def closed_form({arguments}):", *lines])
    if "numpy.select" in function:
        # NumPy evaluates the branches that it does not select, too.
        function = f'@numpy.errstate(all="ignore")\n{function}'
    imports = "import math\n\n" * ("math." in function) + "import numpy"
    return "\n\n\n".join([imports, function, *_support("numpy", function)]) + "\n"


def as_c(derived: Conditional) -> str:
    program, write = _program(derived, _C), printers.ForC().doprint
    parameters, rows = [f"double {name}" for name in program.arguments], program.rows(write)
    lines = [f"const double {name} = {write(part)};" for name, part in program.definitions]
    if program.shape:
        parameters.append("double result[{}][{}]".format(*program.shape))
        lines += [
            f"result[{i}][{j}] = {x};" for i, row in enumerate(rows) for j, x in enumerate(row)
        ]
    else:
        lines.append(f"return {rows[0][0]};")
    head = f"{'void' if program.shape else 'double'} closed_form({', '.join(parameters) or 'void'})"
    remarks = "".join(f"// {remark}\n" for remark in program.remarks)
    function = remarks + "\n    ".join([f"{head}\n{{", *lines]) + "\n}"
    return "\n\n".join(["#include <math.h>", *_support("c", function), function]) + "\n"


def as_octave(derived: Conditional) -> str:
    program, write = _program(derived, _OCTAVE), printers.ForOctave().doprint
    rows = program.rows(write)
    lines = [f"% {remark}" for remark in program.remarks]
    lines += [f"{name} = {write(part)};" for name, part in program.definitions]
    if program.shape:
        lines += ["result = [", *(f"  {', '.join(row)}" for row in rows), "];"]
    else:
        lines.append(f"result = {rows[0][0]};")
    head = f"function result = closed_form({', '.join(program.arguments)})"
    function = "\n  ".join([head, *lines]) + "\nend"
    return "\n\n".join([function, *_support("octave", function)]) + "\n"


def as_sympy(derived: Conditional) -> str:
    entries, shape = _entries(derived.value)
    nodes = subexpressions([*entries, *derived.conditions])
    names = identifiers([x for x in nodes if x.is_Symbol or (x.is_symbol and x.is_Matrix)], _PYTHON)
    printer = printers.ForSymPy()
    printer._print_Symbol = printer._print_MatrixSymbol = lambda x: names.get(x, x.name)
    write = printer.doprint
    lines = [
        f"{names[x]} = sp.Symbol({x.name!r}{_assumptions(x)})" for x in names if not x.is_Matrix
    ]
    lines += [
        f"{names[x]} = sp.MatrixSymbol({x.name!r}, {write(x.rows)}, {write(x.cols)})"
        for x in names
        if x.is_Matrix
    ]
    symbols = fresh_symbols("v", [*names.values(), *map(str, names)])
    definitions, entries = named_repeats(entries, symbols, least_saving=40)
    lines += ["", *(f"{name} = {write(part)}" for name, part in definitions)]
    if shape:
        rows = _Program([], [], entries, shape, []).rows(write)
        lines += ["result = sp.Matrix([", *(f"    [{', '.join(row)}]," for row in rows), "])"]
    else:
        is_bare = entries[0].is_Integer
        lines.append(
            f"result = sp.Integer({entries[0]})" if is_bare else f"result = {write(entries[0])}"
        )
    if derived.conditions:
        lines.append(f"conditions = [{', '.join(map(write, derived.conditions))}]")
    script = "\n".join(lines).strip()
    support = _support("sympy", script)
    imports = "import mpmath\n" * bool(support) + "import sympy as sp"
    return "\n\n\n".join([imports, *support, script]) + "\n"


def _assumptions(symbol: sympy.Symbol) -> str:
    """The fewest facts that imply all the symbol's others."""
    facts = {name: True for name in ("real", "integer") if symbol.assumptions0.get(name)}
    for name in ("complex", "nonzero", "nonnegative", "nonpositive", "positive", "negative"):
        if symbol.assumptions0.get(name):
            facts[name] = True
    for name in list(facts):
        fewer = {other: True for other in facts if other != name}
        if sympy.Symbol(symbol.name, **fewer) == symbol:
            facts = fewer
    return "".join(f", {name}=True" for name in facts)
