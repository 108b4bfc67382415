"""What is known of inverses, exponentials and powers, and of functions of equal arguments."""

from itertools import combinations, product

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import is_transcendental
from proofs.kernel.laws import algebra as laws
from proofs.kernel.laws.law import replacement
from proofs.kernel.term import Term
from proofs.provers.general.completion import atoms_in, letters_in
from proofs.provers.general.workspace import Workspace


def inverses(space: Workspace) -> None:
    for letter in space.leaves(mt.INVERSE):
        (word, *others) = space.algebra.of(letter.args[0]) or [()]
        if others or len(word) > 1:
            space.add(laws.inverse, letter.args[0])
    space.commit()


def congruences(space: Workspace) -> bool:
    """Functions of what the equations rewrite."""
    algebra = space.algebra
    opaque = (mt.DET, mt.EXPM, mt.POWER, mt.INVERSE, mt.LAMBDA_MAX, mt.KRON, mt.VEC, ops.VALUE_OF)
    leaves = space.leaves() if space.system.rules or space.system.scalars else ()
    for leaf in (x for x in leaves if x.op in (*opaque, *mt.NORMS) or is_transcendental(x)):
        for arg in (arg for arg in leaf.args if arg.sort.noun != "function"):
            rest, parts = space.system.reduce(algebra.of(arg))
            if parts and (rest or leaf.op is not mt.INVERSE):
                space.add(replacement, leaf, arg, algebra.term(rest, mt.shape(arg)), guess=True)
    if some := space.commit():
        inverses(space)
    return some


def exponentials(space: Workspace) -> bool:
    atoms = atoms_in(*space.quantities(space.statement, *space.facts))
    _add_exponents(space, [x for x in atoms if x.op is ops.POWER and x.args[1].integer][:8])
    if not space.leaves(mt.EXPM, mt.POWER):
        return space.commit()
    for letter in space.leaves(mt.EXPM):
        _split(space, letter.args[0])
    _add_exponents(space, space.leaves(mt.POWER))
    some = space.commit()
    # In the second round, one exponential can pass another.
    for _ in range(2):
        functions = space.leaves(mt.EXPM, mt.POWER)[:8]
        links = letters_in(*space.quantities(space.statement, *space.facts))
        links += [x for f in functions for x in letters_in(space.algebra.of(f.args[0]))]
        links += [f.args[0] for f in functions if f.op is mt.POWER]
        links += [
            mt.injection(x.args, k)
            for x in links
            if x.op is mt.INJECTION
            for k in range(len(x.args))
        ]
        for function, link in product(functions, list(dict.fromkeys(links))[:16]):
            if mt.shape(link)[0] is mt.shape(function)[0] and link is not function:
                others = (
                    f.args[0]
                    for f in functions
                    if (f.op, f.args[1:]) == (function.op, function.args[1:])
                )
                for other in dict.fromkeys((*others, *_image(space, function.args[0], link))):
                    if mt.shape(other)[0] is mt.shape(link)[1]:
                        space.add(laws.intertwined, function, link, other, guess=True)
        some |= space.commit()
    return some


def _image(space: Workspace, matrix: Term, link: Term) -> list[Term]:
    """The Y of matrix*link = link*Y, where that is evident."""
    rest = space.system.reduce(space.algebra.of(mt.times(matrix, link)))[0]
    if any(word[:1] != (link,) for word in rest):
        return []
    size = mt.shape(link)[1]
    return [space.algebra.term({word[1:]: c for word, c in rest.items()}, (size, size))]


def _split(space: Workspace, exponent: Term) -> None:
    algebra, ends = space.algebra, mt.shape(exponent)
    value = algebra.of(exponent)
    if any(
        space.add(laws.nilpotent_exponential, exponent, k, guess=True)
        for k in (2, 3, 4)
        if len(value) ** k < 200
    ):
        return
    for word in value if 1 < len(value) < 5 else ():
        rest = {w: c for w, c in value.items() if w != word}
        parts = algebra.term({word: value[word]}, ends), algebra.term(rest, ends)
        space.add(laws.commuting_exponentials, *parts, guess=True)


def _add_exponents(space: Workspace, powers: list[Term]) -> None:
    scalar = space.algebra.scalar
    for first, second in (p for pair in combinations(powers, 2) for p in (pair, pair[::-1])):
        if first.args[0] is second.args[0]:
            step = scalar(first.args[1] - second.args[1])
            known = any(step.key == scalar(power.args[1]).key for power in powers)
            if known or (step.rational or 0) > 0:
                for order in ((step.term, second.args[1]), (second.args[1], step.term)):
                    space.add(laws.added_exponents, first.args[0], *order)
