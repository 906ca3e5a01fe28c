"""Descent with the linear relaxation in the kernel. Each bound from it is one sum of rows, so it makes no cuts."""

from __future__ import annotations

from array import array
from math import gcd

from ...formula import flat
from ...formula.program import LinearProgram
from ...kernel.posting import TRUE, check_size
from ...kernel.relaxation import FractionalBranching, Relaxation
from ...oracles.stated_oracle import StatedOracle
from ...presolve.implications import Exclusions
from ...proof.proof import Proof
from ...proof.statement import StatedRow, normalised
from ...runtime.deadline import watched
from ...search import Search


class RelaxedDescent:
    def __init__(self, search: Search, oracle: StatedOracle, proof: Proof) -> None:
        self._search, self._oracle, self._proof, statement = search, oracle, proof, oracle.statement
        self._unit = gcd(*statement.costs.values()) or 1
        self._costs = {literal: weight // self._unit for literal, weight in statement.costs.items()}
        check_size(4 * sum(self._costs.values()))
        self._program, self._steps = LinearProgram(statement.variables, 0), array("q")
        for literal, weight in self._costs.items():
            self._program.add_cost(literal, weight)
        self._add_rows()
        self._total = oracle.kernel.new_limit(0, sum(self._costs.values()))
        self._relaxation = self._posted()
        self._limits: list[int] = []
        self.lower, self.step = statement.constant, 0  # a bound, and the step that says it

    def run(self) -> None:
        search, oracle = self._search, self._oracle
        while True:
            self.prove_bound()
            search.raise_lower(self.lower)
            self._limit()
            if (answer := oracle.solve((), search.parameters.relaxed_conflicts)) is False:
                search.exhausted()
            if answer:
                search.offer(oracle.solution())

    def prove_bound(self) -> None:
        """That of the root, if it has risen."""
        statement = self._oracle.statement
        rows, scale, units = self._relaxation.root_proof or ("", 0, 0)
        if (lower := statement.constant + self._unit * units) > self.lower:
            claim = StatedRow(
                list(statement.costs.values()), list(statement.costs), lower - statement.constant
            )
            self.step = self._proof.by_contradiction(claim, [f"{rows}{{0}} {self._unit} d {scale} * +"]).step
            self.lower = lower

    def _limit(self) -> None:
        search, proof, kernel = self._search, self._proof, self._oracle.kernel
        if search.solution and search.upper != proof.upper:
            proof.limit_cost(search.upper)
            proof.limit = proof.derive(f"{proof.upper_step} {self._unit} d")
            most = (search.upper - 1 - self._oracle.statement.constant) // self._unit
            weights = list(self._costs.values())
            row = kernel.add_row(weights, [-x for x in self._costs], sum(weights) - most, proof.limit)
            kernel.drop_rows(self._limits)
            self._limits = [row]
            kernel.add_facts([(self._total ^ 1, -most)])

    def _add_rows(self) -> None:
        """Pairs that exclude each other are joined into cliques, which bound far more."""
        statement, proof, parameters = self._oracle.statement, self._proof, self._search.parameters
        clauses = statement.clauses.copy()
        for relaxer, members in statement.groups.items():
            for clause in members:
                clauses.add([*clause, relaxer])
        for row in watched(statement.rows):
            if sum(row.coefficients) + row.bound < 2**60:
                self._add_row(row)
        exclusions = Exclusions(flat.distinct(clauses)[0], statement.variables)
        for clique in watched(exclusions.take_at_most_ones(parameters.clique_effort)):
            self._add_row(normalised([(-1, literal) for literal in clique], -1, proof.at_most_one(clique)))
        for clause in watched(exclusions.rest(set())):
            self._add_row(StatedRow([1] * len(clause), clause, 1, proof.clause(clause)))
        self._steps.append(proof.empty_row())

    def _add_row(self, row: StatedRow) -> None:
        """The program makes an equation of a row and its opposite."""
        count = len(self._program.lowers)
        self._program.add_row(zip(row.coefficients, row.literals), row.bound)
        if len(self._program.lowers) > count:
            self._steps.extend((row.step, 0))
        else:
            self._steps[-1] = row.step

    def _posted(self) -> Relaxation:
        kernel, parameters = self._oracle.kernel, self._search.parameters.changed([("cut_rounds", 0)])
        columns = [(kernel.side_of(column + 1), 0) for column in range(len(self._program.costs))]
        arguments = (self._program, columns, self._total, 1, -self._program.constant, parameters)
        relaxation = kernel.post(Relaxation, arguments, TRUE)
        relaxation.steps = self._steps
        kernel.add_brancher(FractionalBranching(relaxation), parameters.fractional_share, advises=True)
        return relaxation
