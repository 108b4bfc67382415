"""The special functions of closed forms, written out by the engine that defines them."""

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.conversion import SympyWriter, term_of
from proofs.kernel.rewriting import substitute
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import IMAGINARY, Term, symbol
from proofs.kernel.theorems import Step, Valuation


class WrittenOut(Valuation):
    """A form in elementary functions, provided that certain differences do not vanish.

    The engine sees placeholders for all but rational arithmetic, so SymPy rewrites nothing else.
    """

    oracle = "divided differences"

    def value(self, step: Step, binder: Term) -> Term:
        step.expect(binder.op is ops.SPECIAL)
        writer = SympyWriter()
        atoms = [x for x in atoms_of(*binder.args) if x.op is not ops.SYMBOL and x is not IMAGINARY]
        hidden = {
            atom: symbol(f"part {k}", "real" if atom.real else "complex", "placeholder")
            for k, atom in enumerate(atoms)
        }
        function = writer.write(substitute(binder, hidden))
        form = function.elementary() if hasattr(function, "elementary") else (function, ())
        if form is None:
            raise OutOfReach("the closed form involves the roots of an irreducible polynomial")
        shown = {placeholder: atom for atom, placeholder in hidden.items()}
        value, *factors = (
            substitute(term_of(e, writer.meanings), shown) for e in (form[0], *form[1])
        )
        step.provisos += (condition for factor in factors for condition in ops.nonzero(factor))
        return value
