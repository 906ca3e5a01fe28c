"""The kernel on a statement, with its rows as they are. Given a proof, it logs all that it learns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection

from ..formula.clauses import Clauses, is_true
from ..formula.flat_rows import LARGEST_SUM
from ..kernel.kernel import Kernel
from ..proof.proof import Proof
from ..proof.statement import StatedRow, Statement
from .oracle import Oracle


class StatedOracle(Oracle):
    def __init__(
        self,
        statement: Statement,
        proof: Proof | None,
        lift: Callable[[bytes], bytes],
        stats: Counter[str],
        tick: Callable[[int], None],
    ) -> None:
        """`lift` gives the assignment of the source's formula. The caller loads the groups of several clauses."""
        self.kernel = Kernel()
        super().__init__(self.kernel, stats, tick)
        self.statement, self.proof, self.kernel.log, self._lift = statement, proof, proof, lift
        self.core_steps: list[int] = []  # They keep the cores derivable while those are made smaller.
        self._wide: list[StatedRow] = []
        for variable in range(1, statement.variables + 1):
            self.kernel.side_of(variable)
        self.load(statement.clauses, statement.variables)
        for row in statement.rows:
            self.add_row(row)

    def load_groups(self, relaxers: Collection[int]) -> None:
        """In the ⊤ encoding, which is how the statement has them."""
        groups = self.statement.groups
        self.load(Clauses.of([*clause, x] for x in relaxers for clause in groups[x]), self.variables)

    def add_row(self, row: StatedRow) -> int | None:
        """Gives its number in the kernel, if it has become a row there."""
        if min(row.coefficients, default=row.bound) >= row.bound > 0:
            self.add_clause(row.literals)
            return None
        if (total := sum(row.coefficients)) < row.bound:
            self.add_clause([])
            return None
        if total >= LARGEST_SUM:
            self._wide.append(row)
            divisor = total // (LARGEST_SUM // 4) + 1
            step = self.proof.derive(f"{row.step} {divisor} d") if self.proof else 0
            row = StatedRow(
                [-(-c // divisor) for c in row.coefficients], row.literals, -(-row.bound // divisor), step
            )
        return self.kernel.add_row(row.coefficients, row.literals, max(row.bound, 0), row.step)

    def solve(self, assumptions: Collection[int] = (), conflicts: int | None = None) -> bool | None:
        """The kernel has a row that is too wide for it only in rounded form. A model that breaks it gives a clause."""
        while (answer := super().solve(assumptions, conflicts)) and (clause := self._broken_wide_row()):
            self.add_clause(clause)
        return answer

    def _broken_wide_row(self) -> list[int]:
        model = self.model() if self._wide else b""
        for coefficients, literals, bound, _ in self._wide:
            missed = sorted(
                ((c, x) for c, x in zip(coefficients, literals) if not is_true(model, x)), reverse=True
            )
            spare = sum(coefficients) - bound
            for count, (coefficient, _) in enumerate(missed, 1):
                if (spare := spare - coefficient) < 0:
                    return [literal for _, literal in missed[:count]]
        return []

    def core(self) -> list[int]:
        core = super().core()
        if self.proof:
            self.core_steps.append(self.proof.clause(-literal for literal in core))
        return core

    def solution(self) -> bytes:
        return self._lift(self.model())
