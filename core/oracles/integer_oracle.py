"""The kernel as an oracle, with a formula's integers and constraints in it as they are. The formula may grow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

from ..formula import flat
from ..formula.assignments import integers_in, packed
from ..formula.clauses import Clauses
from ..formula.constraints import Affine
from ..formula.group_formula import HARD, GroupFormula
from ..kernel.kernel import Kernel
from ..kernel.loader import MOST_IN_PAIRS, Loader
from ..kernel.posting import Form, form_of, true_fact
from ..runtime.deadline import checkpoint, watched
from ..runtime.switches import Switches
from .oracle import Oracle

T = TypeVar("T")


class IntegerOracle(Oracle):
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
        self.poster, self.image, self._integers = (
            self._loader.poster,
            self._loader.image,
            self._loader.integers,
        )
        self._breaks: list[int] = []  # of each group, a literal that is true if it does
        self._literals: dict[tuple[int, int], int] = {}  # that a side is at most a bound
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
        self._load_groups()
        self._load_domains()
        self._load_rows()
        self._load_constraints()

    def cost(self) -> Form:
        """Of a solution. Where `load_all` has been called."""
        formula, terms, constant = self.formula, [], self.formula.offset
        for group, weight in enumerate(formula.weights):
            if charge := formula.charges.get(group):
                values = formula.integers[charge.integer]
                terms.append((charge.sign * weight, self._integers[charge.integer]))
                constant += weight * (-values[0] if charge.sign > 0 else values[-1])
            else:
                side = self.kernel.side_of(literal := self._breaks[group])
                self._literals[side, -(side & 1)], self._literals[side ^ 1, (side & 1) - 1] = (
                    -literal,
                    literal,
                )
                terms.append((weight, side))
                constant += weight * (side & 1)
        return form_of(terms, constant)

    def costs(self) -> tuple[dict[int, int], int]:
        """The same for a formula of Booleans: the weights of literals, and a constant."""
        terms, constant = self.cost()
        costs = {-self._literals[side, -(side & 1)]: weight for weight, side in terms}
        return costs, constant - sum(weight for weight, side in terms if side & 1)

    def at_most(self, side: int, bound: int) -> int:
        """A literal to assume. If the side is a Boolean's, it is one of the cost."""
        if (side, bound) not in self._literals:
            literal = self._literals[side, bound] = self.new_variable()
            self.kernel.set_ranked(self.kernel.side_of(literal), False)
            self.poster.tie(self.kernel.side_of(literal), side ^ 1, -bound)
        return self._literals[side, bound]

    def held(self, integer: int, value: int, may_fall: bool) -> list[int]:
        """Literals to assume, for one of the formula's integers."""
        side = self._integers[integer]
        return [self.at_most(side, value), *([] if may_fall else [self.at_most(side ^ 1, -value)])]

    def model(self) -> bytes:
        return super().model() + packed(self.formula, self.kernel.values(self._integers))

    def solution(self) -> bytes:
        """The model, in the formula's own variables."""
        truths = flat.pulled_back(super().model(), self.image)
        return truths + packed(self.formula, self.kernel.values(self._integers))

    def follow(self, solution: bytes) -> None:
        truths = flat.pushed_forward(solution, self.image, self.variables)
        self.kernel.follow(truths, self._integers, integers_in(self.formula, solution))

    def _new(self, name: str, items: Sequence[T]) -> Iterable[T]:
        start, self._taken[name] = self._taken[name], len(items)
        return watched(items[start:])

    def _new_clauses(self, name: str, clauses: Clauses) -> Clauses:
        start, self._taken[name] = self._taken[name], len(clauses.literals)
        return Clauses(literals := clauses.literals[start:], literals.count(0))

    def _guard(self, unless: tuple[int, ...], group: int) -> int:
        sides = tuple(map(self._loader.side, unless))
        return self.poster.guard(
            sides if group == HARD else (*sides, self.kernel.side_of(self._breaks[group]))
        )

    def _load_variables(self) -> None:
        formula, poster = self.formula, self.poster
        self.image.extend(self.new_variable() for _ in range(len(self.image), formula.variables + 1))
        for values in self._new("integers", formula.integers):
            self._integers.append(side := poster.new_integer(values[0], values[-1], is_ranked=True))
            if not isinstance(values, range):
                for below, above in pairwise(values):
                    if above > below + 1:
                        self.kernel.add_facts([(side ^ 1, -below), (side, above)])
            elif values.step > 1:
                position = poster.new_integer(0, len(values) - 1)
                for sign in (1, -1):
                    poster.require(form_of([(sign * values.step, position), (-sign, side)], sign * values[0]))
        for literal, number, value, is_exact in self._new("atoms", formula.atoms):
            flag, side = self._loader.side(literal), self._integers[number]
            if is_exact:
                self.kernel.add_facts([true_fact(flag ^ 1), (side, value)])
                self.kernel.add_facts([true_fact(flag ^ 1), (side ^ 1, -value)])
                self.kernel.add_facts([true_fact(flag), (side, value + 1), (side ^ 1, 1 - value)])
            else:
                poster.tie(flag, side, value)

    def _load_groups(self) -> None:
        formula, known = self.formula, len(self._breaks)
        if known == len(formula.weights):
            return
        sole, relaxers = flat.sole_literals(formula), flat.zeros(len(formula.weights))
        has_more = set(formula.rows.groups[self._taken["rows"] :])
        has_more |= {posted.group for posted in formula.constraints[self._taken["constraints"] :]}
        for group in range(known, len(sole)):
            if sole[group] and group not in has_more:
                self._breaks += flat.images([-sole[group]], self.image)
            else:
                relaxers[group] = self.new_variable()
                self._breaks.append(relaxers[group])
        soft = GroupFormula()
        soft.soft, soft.owners = flat.substituted(formula.soft, self.image, formula.owners)
        self.load(flat.members(soft, bytes(map(bool, relaxers)), relaxers)[0], self.variables)

    def _load_domains(self) -> None:
        clauses = Clauses()
        for domain in self._new("domains", self.formula.domains):
            clauses.add(literals := flat.images(domain, self.image))
            if len(literals) <= MOST_IN_PAIRS:
                flat.add_pairs(clauses, literals)
            else:
                self.kernel.add_row([1] * len(literals), [-x for x in literals], len(literals) - 1)
        self.load(clauses, self.variables)

    def _load_rows(self) -> None:
        rows = self.formula.rows
        first, self._taken["rows"] = self._taken["rows"], len(rows)
        for at in watched(self.kernel.load_rows(rows, first, self.image)):
            coefficients, literals, bound, group, guard = rows[at]
            form = self._loader.form(Affine((), tuple(zip(coefficients, literals)), -bound))
            self.poster.require(form, self._guard((-guard,) if guard else (), group))

    def _load_constraints(self) -> None:
        for constraint, group, unless, _ in self._new("constraints", self.formula.constraints):
            constraint.post(self._loader, self._guard(unless, group))
        self.kernel.tighten()
