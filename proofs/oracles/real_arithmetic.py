"""z3's decision procedure for polynomial statements, with lemmas for the other functions."""

from collections.abc import Callable
from dataclasses import dataclass

from proofs.kernel.theorems import Certificate, Rejected, Step
from proofs.oracles.smt import Z3, Answer
from proofs.oracles.theory import PATIENT, QUICK, Theory
from proofs.oracles.tower import Tower
from proofs.oracles.towers import Towers


@dataclass(frozen=True)
class NoSolution(Certificate):
    """z3 finds no real values that break the statement, or with `vacuous` none in the domain.

    `otherwise` is told of each other answer.
    """

    oracle = Z3
    towers: Towers
    otherwise: Callable[[Answer, Theory], None]
    thorough: bool = False
    patient: bool = False
    vacuous: bool = False

    def check(self, step: Step) -> None:
        def ask(tower: Tower) -> None:
            theory, text, named = tower.signs.theory, "z3 shows that no point is left here.", []
            if self.vacuous:
                answers = theory.about_the_facts()
            else:
                denial = ~theory.formula(step.statement)
                generators = [tower.ring.generators[index] for index in sorted(denial.variables)]
                algebraic = all(g.kind in ("symbol", "root", "abs", "ball") for g in generators)
                # Where other methods have a better chance, z3 gets a short one.
                answers = theory.attempts(
                    denial, PATIENT if self.patient and algebraic else 2 * QUICK
                )
                named = [step.statement, *(g.term for g in generators if g.kind != "symbol")][:9]
                using = f", given what is known of {', '.join(['{}'] * len(named[1:]))}"
                text = f"{{}}: z3 shows that no real values break it{using * bool(named[1:])}."
            for answer in answers:
                if answer.impossible:
                    return step.say(text, *named, method=Z3)
                self.otherwise(answer, theory)
            raise theory.wanted_cases or Rejected()

        self.towers.run(step.domain, ask, thorough=self.thorough, step=step)
