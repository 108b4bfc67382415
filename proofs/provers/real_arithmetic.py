"""Questions for z3. Its solutions are hints for the counterexample search."""

from dataclasses import replace

from proofs.kernel.theorems import Theorem
from proofs.oracles.real_arithmetic import NoSolution
from proofs.oracles.smt import Answer
from proofs.oracles.theory import Theory
from proofs.provers.goal import GiveUp, Goal


def prove(goal: Goal) -> Theorem | None:
    def note(answer: Answer, theory: Theory) -> None:
        if answer.solution is not None:
            goal.session.hint(answer.solution)
            if answer.exact and goal.samples and theory.is_complete:
                raise GiveUp

    question = NoSolution(
        goal.session.towers, note, goal.thorough, goal.patient and bool(goal.symbols)
    )
    theorem = goal.by(question)
    return theorem if theorem or goal.samples else goal.by(replace(question, vacuous=True))
