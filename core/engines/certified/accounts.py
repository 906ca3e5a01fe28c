"""The proof of OLL (Berg, Bogaerts, Nordström, Oertel and Vandesande 2023).

Each core says that its literals' count is at least its bound plus the outputs that it has so far. Those rows, times
their weights, add up to OLL's rewritten cost, and so to its lower bound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...encoding.lowering.totalizer import Sum, counter
from ...formula.clauses import Clauses
from ...oracles.stated_oracle import StatedOracle
from ...proof.proof import Definition, Proof, weighted_sum
from ...proof.statement import StatedRow
from ...search import Search
from ..core_guided.counts import Count, Floors, Ledger, RowSums, Totalizers


class _Count:
    is_wide, least = False, 0

    def __init__(self, oracle: StatedOracle, proof: Proof, core: list[int], broken: int) -> None:
        self.oracle, self.proof = oracle, proof
        self.core, self.broken, self.greatest = core, broken, len(core)
        # With no output, with one, and so on: the count is at least the bound plus those.
        self.steps: list[int] = []
        self.weights: list[int] = []  # all that the core itself, and then each output, has been given

    def take_output(self, definition: Definition) -> None:
        """The next one, which says that the count reaches one more."""
        reached = self.broken + len(self.steps)
        self.steps.append(
            self.proof.derive(f"{self.steps[-1]} {reached - 1} * {definition.if_true} + {reached} d")
        )
        self.weights.append(0)

    def parts(self) -> Iterator[tuple[int, int]]:
        return zip(self.steps, (own - later for own, later in zip(self.weights, [*self.weights[1:], 0])))


class _Totalizer(_Count):
    """Each output of each node is defined on the leaves below it, and each clause is a sum of three of those."""

    def __init__(self, oracle: StatedOracle, proof: Proof, core: list[int], broken: int) -> None:
        super().__init__(oracle, proof, core, broken)
        self._sum, self._definitions = counter([-literal for literal in core]), dict[int, Definition]()
        self._clauses = Clauses()

    def new_variable(self) -> int:
        return self.oracle.new_variable()

    def add_clause(self, clause: Sequence[int]) -> None:
        self._clauses.add(clause)

    def at_most(self, most: int) -> int:
        proof, definitions, outputs = self.proof, self._definitions, list[tuple[int, Sum, int]]()
        literal = self._sum.at_least(self, most + 1, outputs)
        for output, node, total in outputs:
            definitions[output] = proof.define(output, [1] * len(leaves := node.leaves()), leaves, total)
        for *inputs, output in self._clauses:
            halves = "".join(f" {definitions[-x].if_true} +" for x in inputs if -x in definitions)
            step = proof.derive(f"{definitions[output].if_false}{halves}")
            proof.clause([*inputs, output], "ia ", f" : {step}")
            proof.forget([step])
        self.oracle.load(self._clauses, self.oracle.variables)
        self._clauses = Clauses()
        if most == self.broken + len(self.steps) - 1:
            self.take_output(definitions[literal])
        return -literal


class _Digits(_Count):
    """As in `counts.py`, two rows tie the outputs to the count."""

    def __init__(self, oracle: StatedOracle, proof: Proof, core: list[int], broken: int) -> None:
        super().__init__(oracle, proof, core, broken)
        self._digits: list[int] = []
        self._rows: list[int] = []
        self._last, self._from_above = Definition(0, 0), 0

    def at_most(self, most: int) -> int:
        if most == self.broken + len(self._digits):
            self._add_digit(most)
        return -self._digits[most - self.broken]

    def _add_digit(self, most: int) -> None:
        core, digits, oracle, proof = self.core, self._digits, self.oracle, self.proof
        digits.append(oracle.new_variable())
        own = proof.define(digits[-1], [1] * len(core), [-x for x in core], most + 1)
        ones = [1] * (len(core) + len(digits))
        self.take_output(own)
        above = StatedRow(
            [*ones[1:], len(core) - most], [*core, *digits], len(core) - self.broken, own.if_false
        )
        if len(digits) > 1:
            proof.derive(f"{own.if_true} {self._last.if_false} + s")
            oracle.add_clause([-digits[-1], digits[-2]])
            above = proof.by_contradiction(above, [f"{{0}} {self._from_above} +", f"{{0}} {own.if_false} +"])
        self._last, self._from_above = own, above.step
        oracle.kernel.drop_rows(self._rows)
        below = StatedRow(ones, [-x for x in (*core, *digits)], most + 1, self.steps[-1])
        self._rows = [oracle.kernel.add_row(*row) for row in (below, above)]


class Accounts(Ledger):
    is_written = True

    def __init__(self, search: Search, oracle: StatedOracle, proof: Proof) -> None:
        self._search, self._oracle, self._proof = search, oracle, proof
        self.lower, self.is_refuted = oracle.statement.constant, False
        self.parts: list[tuple[int, int]] = [(proof.empty_row(), 1)]  # steps with their factors
        self.core_row: StatedRow | None = None  # that cutting planes gave for the core in hand
        self._counts: list[_Count] = []

    @property
    def size(self) -> int:
        return len(self.parts) + len(self._counts)

    def bound(self) -> str:
        """The sum which says that the cost is at least `lower` plus the soft literals that break."""
        return weighted_sum([*self.parts, *(part for count in self._counts for part in count.parts())])

    def refute(self) -> None:
        self.is_refuted = True

    def core(self, literals: list[int], broken: int, weight: int, count: Count | None) -> None:
        step = self._proof.clause(-x for x in literals) if broken == 1 else self._counted(literals, broken)
        self._proof.forget([*self._oracle.core_steps, *([self.core_row.step] if self.core_row else [])])
        self._oracle.core_steps, self.core_row = [], None
        if isinstance(count, _Count):
            count.steps, count.weights = [step], [weight]
            self._counts.append(count)
        else:
            self.parts.append((step, weight))
        self.lower += broken * weight

    def _counted(self, literals: list[int], broken: int) -> int:
        """The row without its other terms, with the largest cut down to the last that it needs, divided by that."""
        assert self.core_row
        own, name = dict(zip(self.core_row.literals, self.core_row.coefficients)), self._proof.name
        kept = {-literal: own.pop(-literal) for literal in literals}
        divisor = sorted(kept.values(), reverse=True)[broken - 1]
        dropped = "".join(f" {name(abs(literal))} w" for literal in own)
        lowered = "".join(f" {name(-x)} {c - divisor} * +" for x, c in kept.items() if c > divisor)
        step = self._proof.derive(f"{self.core_row.step}{dropped}{lowered} {divisor} d")
        return self._proof.implied(StatedRow([1] * len(kept), list(kept), broken), step).step

    def credit(self, count: Count, most: int, weight: int) -> None:
        assert isinstance(count, _Count)
        count.weights[most + 1 - count.broken] += weight

    def at_most_one(self, literals: list[int], one_holds: int, weight: int) -> None:
        self._proof.define(one_holds, [1] * len(literals), literals, 1)
        self.parts.append((self._proof.at_most_one([*literals, -one_holds]), weight))
        self.lower += (len(literals) - 1) * weight

    def harden(self, literals: list[int]) -> None:
        self._proof.limit_cost(self._search.upper)
        self._proof.harden(literals, self.bound())


class ProvedTotalizers(Totalizers):
    oracle: StatedOracle

    def __init__(self, oracle: StatedOracle, accounts: Accounts) -> None:
        self.oracle, self.ledger = oracle, accounts

    def count(self, core: list[int], broken: int, floors: Floors) -> Count:
        assert self.oracle.proof
        return _Totalizer(self.oracle, self.oracle.proof, core, broken)


class ProvedRowSums(RowSums):
    oracle: StatedOracle  # type: ignore[assignment]
    ledger: Accounts

    def __init__(self, oracle: StatedOracle, accounts: Accounts) -> None:
        self.oracle, self.ledger = oracle, accounts

    def core_row(self) -> tuple[list[tuple[int, int]], int]:
        assert self.oracle.proof
        terms, degree = super().core_row()
        if terms:
            self.ledger.core_row = StatedRow(
                [c for c, _ in terms], [x for _, x in terms], degree, self.oracle.proof.last
            )
        return terms, degree

    def count(self, core: list[int], broken: int, floors: Floors) -> Count:
        assert self.oracle.proof
        return _Digits(self.oracle, self.oracle.proof, core, broken)
