"""The kernel as an oracle, with a formula's integers and constraints in it as they are. The formula may grow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import gcd
from typing import TypeVar

from ..formula import flat
from ..formula.assignments import integers_in, packed
from ..formula.clauses import Clauses
from ..formula.constraints import Affine
from ..formula.group_formula import HARD, GroupFormula
from ..formula.strategies import Item, Place, Strategy
from ..kernel.kernel import Kernel, ModelSearch
from ..kernel.loader import Loader
from ..kernel.posting import Form, form_of, true_fact
from ..runtime.deadline import checkpoint, watched
from ..runtime.parameters import Parameters
from ..runtime.switches import Switches
from .oracle import Oracle

T = TypeVar("T")


class IntegerOracle(Oracle):
    groups_values = False  # If so, sums of Booleans may get integers, which cutting planes cannot take.

    def __init__(
        self,
        formula: GroupFormula,
        switches: Switches,
        stats: Counter[str] | None = None,
        tick: Callable[[int], None] = lambda work: checkpoint(),
    ) -> None:
        if switches.check_kernel:
            from ..kernel.checking import CheckedKernel
        self.kernel = CheckedKernel() if switches.check_kernel else Kernel()
        super().__init__(self.kernel, stats, tick)
        self.formula, self._loader = formula, Loader(self.kernel)
        self.poster, self.image, self.integer_sides = (
            self._loader.poster,
            self._loader.image,
            self._loader.integers,
        )
        self.breaks: list[int] = []  # of each group, a literal that is true if it does
        self._literals: dict[tuple[int, int], int] = {}  # that a side is at most a bound
        self.model_search: ModelSearch | None = None
        self._taken: Counter[str] = Counter()

    def load_integers(self) -> None:
        """Without the clauses, rows and domains, which the caller lowers. No constraint may be soft."""
        self._load_variables()
        self._load_constraints()

    def load_all(self) -> None:
        """What the formula has gained since the last call."""
        formula = self.formula
        self._load_variables()
        self.load(flat.substituted(self._new_clauses("hard", formula.hard), self.image)[0], self.variables)
        for load in (self._load_groups, self._load_domains, self._load_rows, self._load_constraints):
            checkpoint()
            load()

    def close_common_part(self, strategies: Sequence[Strategy]) -> None:
        """Every worker's kernel has the variables so far, under the same numbers."""
        costs, integers, _ = self.costs()
        self.kernel.fix_last([side for _, side in integers])
        self.prefer([-literal for literal in costs])
        self.model_search = self._loader.model_search(strategies) if strategies else None
        self.kernel.close_common_part()

    def total(self, cost: Form) -> tuple[int, int]:
        """A unit, and an integer that is at least the terms of the cost in such units."""
        unit = gcd(*(weight for weight, _ in cost.terms)) or 1
        cost = self._loader.grouped(cost)
        side = self.poster.sum_of([(weight // unit, side) for weight, side in cost.terms])
        self.kernel.set_ranked(side, False)
        return unit, side

    def cost(self) -> Form:
        """Of a solution. Where `load_all` has been called."""
        formula, terms, constant = self.formula, [], self.formula.offset
        for group, weight in watched(enumerate(formula.weights)):
            if charge := formula.charges.get(group):
                values = formula.integers[charge.integer]
                terms.append((charge.sign * weight, self.integer_sides[charge.integer]))
                constant += weight * (-values[0] if charge.sign > 0 else values[-1])
            else:
                terms.append((weight, side := self.kernel.side_of(self.breaks[group])))
                constant += weight * (side & 1)
        return form_of(terms, constant)

    def costs(self) -> tuple[dict[int, int], list[tuple[int, int]], int]:
        """The same, as the weights of literals, weights with the sides of integers, and a constant."""
        (terms, constant), is_integer = self.cost(), self.poster.integers.__contains__
        flags = [(weight, side) for weight, side in terms if not is_integer(side >> 1)]
        costs = {self.kernel.literal_of(side): weight for weight, side in flags}
        constant -= sum(weight for weight, side in flags if side & 1)
        return costs, [term for term in terms if is_integer(term[1] >> 1)], constant

    def sides_of(self, items: Sequence[Item]) -> list[int]:
        return self._loader.sides_of(items)

    def images(self, literals: list[int]) -> list[int]:
        return flat.images(literals, self.image)

    def at_most(self, side: int, bound: int) -> int:
        """A literal to assume, for an integer's side."""
        if (side, bound) not in self._literals:
            literal = self._literals[side, bound] = self.new_variable()
            self.kernel.set_ranked(self.kernel.side_of(literal), False)
            self.poster.tie(self.kernel.side_of(literal), side ^ 1, -bound)
        return self._literals[side, bound]

    def holding(self, place: Place, value: int) -> list[tuple[int, int]]:
        """The bounds on sides that give a variable this value. The first alone lets an integer fall."""
        if isinstance(place, int):
            return [(self.integer_sides[place] ^ 1, -value), (self.integer_sides[place], value)]
        return [true_fact(self._loader.side(place[value]))] if value in place else []

    def solve_within(self, held: list[tuple[int, int]], work: int) -> bool | None:
        """Whether there is a model with these bounds on sides; None if that takes more work."""
        self.kernel.hold(held)
        end, answer = self.work + work, None
        while answer is None and self.work < end:
            answer = self.kernel.solve(max(1, work // 100), self.variables)
            self.tick(self.account())
        return answer

    def take_conflicts(self) -> list[frozenset[int]]:
        """The formula's Booleans, and ~its integers, of each conflict that has been sampled."""
        if not (samples := self.kernel.take_samples()):
            return []
        integers = {side >> 1: ~number for number, side in enumerate(self.integer_sides)}
        named = (
            [integers.get(side >> 1) or abs(self.kernel.literal_of(side)) for side in x] for x in samples
        )
        return [frozenset(x for x in sample if x and x <= self.formula.variables) for sample in named]

    def model(self) -> bytes:
        return super().model() + packed(self.formula, self.kernel.values(self.integer_sides))

    def solution(self) -> bytes:
        truths = flat.pulled_back(super().model(), self.image)
        return truths + packed(self.formula, self.kernel.values(self.integer_sides))

    def follow(self, solution: bytes) -> None:
        truths = flat.pushed_forward(solution, self.image, self.variables)
        self.kernel.follow(truths, self.integer_sides, integers_in(self.formula, solution))

    def _new(self, name: str, items: Sequence[T]) -> Iterable[T]:
        start, self._taken[name] = self._taken[name], len(items)
        return watched(items[start:])

    def _new_clauses(self, name: str, clauses: Clauses) -> Clauses:
        start, self._taken[name] = self._taken[name], len(clauses.literals)
        return Clauses(literals := clauses.literals[start:], literals.count(0))

    def _guard(self, unless: tuple[int, ...], group: int) -> int:
        sides = tuple(map(self._loader.side, unless))
        return self.poster.guard(
            sides if group == HARD else (*sides, self.kernel.side_of(self.breaks[group]))
        )

    def _load_variables(self) -> None:
        formula, poster = self.formula, self.poster
        known, self.variables = (
            self.variables,
            self.variables + max(0, formula.variables + 1 - len(self.image)),
        )
        self.image.extend(range(known + 1, self.variables + 1))
        for values in self._new("integers", formula.integers):
            self.integer_sides.append(side := poster.new_integer(values[0], values[-1], is_ranked=True))
            if not isinstance(values, range):
                for below, above in pairwise(values):
                    if above > below + 1:
                        self.kernel.add_facts([(side ^ 1, -below), (side, above)])
            elif values.step > 1:
                position = poster.new_integer(0, len(values) - 1)
                for sign in (1, -1):
                    poster.require(form_of([(sign * values.step, position), (-sign, side)], sign * values[0]))
        exact: dict[int, list[tuple[int, int]]] = {}
        for literal, number, value, is_exact in self._new("atoms", formula.atoms):
            if is_exact:
                exact.setdefault(number, []).append((value, self._loader.side(literal)))
            else:
                poster.tie(self._loader.side(literal), self.integer_sides[number], value)
        for number, cases in watched(exact.items()):
            self.kernel.tie_values(self.integer_sides[number], sorted(cases), False)

    def _load_groups(self) -> None:
        formula, known = self.formula, len(self.breaks)
        if known == len(formula.weights):
            return
        sole, relaxers = flat.sole_literals(formula), flat.zeros(len(formula.weights))
        has_more = set(formula.rows.groups[self._taken["rows"] :])
        has_more |= {posted.group for posted in formula.constraints[self._taken["constraints"] :]}
        for group in watched(range(known, len(sole))):
            if sole[group] and group not in has_more:
                self.breaks += flat.images([-sole[group]], self.image)
            else:
                relaxers[group] = self.new_variable()
                self.breaks.append(relaxers[group])
        soft = GroupFormula()
        soft.soft, soft.owners = flat.substituted(formula.soft, self.image, formula.owners)
        self.load(flat.members(soft, bytes(map(bool, relaxers)), relaxers)[0], self.variables)

    def _load_domains(self) -> None:
        clauses = Clauses()
        for domain in self._new("domains", self.formula.domains):
            clauses.add(literals := flat.images(domain, self.image))
            if self.groups_values and min(literals) > 0:
                sides = list(map(self.kernel.side_of, literals))
                self._loader.homes.update(dict.fromkeys(sides, sides))
            if len(literals) <= Parameters.values_in_pairs:
                flat.add_pairs(clauses, literals)
            else:
                self.kernel.add_row([1] * len(literals), [-x for x in literals], len(literals) - 1)
        self.load(clauses, self.variables)

    def _load_rows(self) -> None:
        rows = self.formula.rows
        first, self._taken["rows"] = self._taken["rows"], len(rows)
        for at in watched(self.kernel.load_rows(rows, first, self.image, self._loader.homes)):
            coefficients, literals, bound, group, guard = rows[at]
            form = self._loader.form(Affine((), tuple(zip(coefficients, literals)), -bound))
            self.poster.require(form, self._guard((-guard,) if guard else (), group))

    def _load_constraints(self) -> None:
        for constraint, group, unless, _ in self._new("constraints", self.formula.constraints):
            constraint.post(self._loader, self._guard(unless, group))
        self.kernel.tighten()
