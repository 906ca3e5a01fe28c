"""Each prover writes a proof of its own, and says from time to time how much of it proves what."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...kernel.posting import check_size
from ...oracles.stated_oracle import StatedOracle
from ...proof.conclusion import Certificate
from ...proof.proof import Proof
from ...proof.statement import StatedRow, Statement
from ...runtime.errors import Error, KernelError
from ...search import Search
from ..core_guided.cuts import Alternation
from ..core_guided.oll import Oll
from .accounts import Accounts, ProvedRowSums, ProvedTotalizers
from .derived_encodings import encoded_costs
from .relaxed_descent import RelaxedDescent

PROVERS = ("oll", "boosted", "cuts", "ilp")  # by the names of the solvers that they stand for


class Brief(NamedTuple):
    """All that a prover needs besides its search."""

    statement: Statement
    lift: Callable[[bytes], bytes]  # from the statement's assignment to that of the source's formula
    folder: str
    path: str  # of the finished proof, for messages


def prove(name: str, brief: Brief, search: Search) -> None:
    """It returns if the numbers are too large for it."""
    try:
        with open(path := os.path.join(brief.folder, os.urandom(8).hex()), "xb") as stream:
            _Prover(name, brief, search, Proof(brief.statement, stream), path).run()
    except OSError as error:
        raise Error(f"cannot be written: {(error.strerror or str(error)).lower()}", brief.path) from None
    except KernelError as error:
        search.note(f"proof: {error}, so {name} takes no part")


class _Prover:
    def __init__(self, name: str, brief: Brief, search: Search, proof: Proof, path: str) -> None:
        self._name, self._search, self._proof, self._path = name, search, proof, path
        self._oracle = StatedOracle(brief.statement, proof, brief.lift, search.stats, self._tick)
        self._oracle.kernel.configure(search.parameters, search.options.seed)
        self._accounts = Accounts(search, self._oracle, proof)
        self._descent: RelaxedDescent | None = None
        self._certified, self._due = brief.statement.constant, 0

    def run(self) -> None:
        try:
            self._solve()
        except Exception:
            raise
        except BaseException:  # The search has ended, or is stopped.
            self._certify()
            raise

    def _solve(self) -> None:
        search, oracle, accounts = self._search, self._oracle, self._accounts
        search.solver, constant = self._name, oracle.statement.constant
        costs = encoded_costs(search, oracle, self._proof, accounts)
        oracle.prefer([-literal for literal in costs])
        if self._name == "oll":
            Oll(search, ProvedTotalizers(oracle, accounts), costs, constant).run()
        elif self._name == "ilp":
            self._descent = RelaxedDescent(search, oracle, self._proof)
            self._descent.run()
        else:
            check_size(sum(costs.values()))
            if self._name == "cuts":
                oracle.kernel.learn_rows()
            counting = (ProvedRowSums if self._name == "cuts" else ProvedTotalizers)(oracle, accounts)
            _ProvedAlternation(search, Oll(search, counting, costs, constant), oracle, accounts).alternate()

    def _tick(self, work: int) -> None:
        self._proof.flush(only_if_large=True)
        if self._oracle.work >= self._due:
            self._certify()
        self._search.tick(work)

    def _certify(self) -> None:
        """A closing step takes as long to write as there are cores, so each waits for a multiple of that."""
        accounts, proof, descent = self._accounts, self._proof, self._descent
        if descent:
            descent.prove_bound()
        lower = descent.lower if descent else accounts.lower
        bound: int | None = lower
        if (accounts.is_refuted or self._oracle.kernel.is_refuted) and (
            proof.upper is None or lower < proof.upper
        ):
            closing, bound = "rup >= 1;\n", proof.upper
        elif lower > self._certified:
            closing = f"pol {descent.step if descent else accounts.bound()};\n"
        else:
            return
        proof.flush()
        self._search.certificate, self._certified = Certificate(self._path, proof.size, closing, bound), lower
        parameters = self._search.parameters
        wait = parameters.certificate_work + parameters.certificate_work_per_core * accounts.size
        self._due = self._oracle.work + wait


class _ProvedAlternation(Alternation):
    def __init__(self, search: Search, cores: Oll, oracle: StatedOracle, accounts: Accounts) -> None:
        super().__init__(search, cores, oracle.kernel, oracle.statement.costs, oracle.statement.constant)
        self._stated, self._accounts = oracle, accounts

    def limits(self, rewritten: Mapping[int, int] | None) -> list[int]:
        search, proof = self.search, self._stated.proof
        if search.solution is None or proof is None:
            return []
        proof.limit_cost(search.upper)
        rows = [(self.costs, self.constant, proof.upper_step)]
        if rewritten is not None:
            rows.append(
                (rewritten, self.cores.lower, proof.derive(f"{self._accounts.bound()} {proof.upper_step} +"))
            )
        numbers = []
        for costs, least, step in rows:
            weights, most = list(costs.values()), search.upper - 1 - least
            row = StatedRow(weights, [-literal for literal in costs], sum(weights) - most)
            if row.bound > 0:
                numbers.append(self.kernel.add_row(*proof.implied(row, step)))
                proof.forget([proof.last - 1])
        proof.forget([step for _, _, step in rows[1:]])
        return numbers

    def follow(self, solution: bytes) -> None:
        self.kernel.follow(solution[: self.search.formula.variables + 1], [], [])
