"""What the SAT-based solvers start from: the encoded formula in an oracle, and its cost literals."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ...encoding.encodings import with_cost_literals
from ...formula import pricing
from ...formula.clauses import is_true
from ...formula.group_formula import GroupFormula, is_boolean
from ...oracles.oracle import Oracle
from ...search import Search
from .encoding_choice import encode


def encoded(search: Search) -> GroupFormula:
    wcnf, search.encoding, reason = encode(search.formula, search.options._replace(solver=search.solver))
    search.note(f"encoding {search.encoding}: {reason}")
    return wcnf


def refuse_if_unsound(search: Search) -> None:
    """For a solver that takes groups as they are, so that `straight` is refused as by the others."""
    if search.options.encoding == "straight":
        encoded(search)
        search.encoding = None


def new_oracle(search: Search) -> Oracle:
    """With the formula's integers, if it has any. The caller loads the clauses."""
    if is_boolean(search.formula):
        return Oracle(search.switches.oracle, search.stats, search.tick)
    from ...oracles.integer_oracle import IntegerOracle

    oracle = IntegerOracle(search.formula, search.switches, search.stats, search.tick)
    oracle.load_integers()
    return oracle


class Relaxation:
    """Each soft clause has a literal that is true if it breaks. A model costs `offset` plus their `costs`."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.wcnf = encoded(search)
        hard, self.costs, self.relaxers = with_cost_literals(self.wcnf)
        self.offset = hard.offset
        self.best: bytes | None = None  # the best of its own models, tightened
        self.oracle = new_oracle(search)
        self.oracle.load(hard.hard, hard.variables)
        self.oracle.prefer([-literal for literal in self.costs])

    def solve(self, assumptions: Collection[int]) -> bytes | None:
        """A model, which the search has been offered; else None, and the oracle has a core."""
        if not self.oracle.solve(assumptions):
            return None
        model, upper = self.oracle.model(), self.search.upper
        if self.search.offer(model) < upper:
            self.best = self.tightened(model)
        return model

    def core(self) -> list[int]:
        """An empty one ends the search."""
        core = self.oracle.core()
        if not core:
            self.search.exhausted()
        self.search.count_core(len(core))
        return core

    def tightened(self, model: bytes) -> bytes:
        """The model with no cost literal true whose clause holds."""
        broken, tight = pricing.broken_groups(self.wcnf, model), bytearray(model)
        for clause, relaxer in enumerate(self.relaxers):
            if relaxer and clause not in broken:
                tight[relaxer] = False
        return bytes(tight)

    def harden(self, literals: dict[int, int], lower: int) -> None:
        """Remove from `literals`, and forbid, those too dear on top of a bound that does not count them."""
        gap = self.search.upper - lower
        for literal in (
            [x for x, cost in literals.items() if cost >= gap] if self.search.switches.harden else []
        ):
            self.oracle.add_clause([-literal])
            del literals[literal]
            self.search.stats["hardened"] += 1

    def cost_of(self, model: bytes, literals: Iterable[int]) -> int:
        return sum(self.costs[literal] for literal in literals if is_true(model, literal))
