"""A formula as a linear program. Its variables keep their numbers, and further columns come after them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ..constraints.writing.relaxing import Linearising
from ..formula import flat
from ..formula.constraints import Affine
from ..formula.flat_rows import Row
from ..formula.group_formula import HARD, Atom, GroupFormula, count_of, is_boolean
from ..formula.program import LinearProgram
from ..formula.rows import unguarded, with_equations
from ..presolve.cost_network import Network, as_network
from ..presolve.implications import Exclusions
from ..runtime.deadline import checkpoint, watched
from ..runtime.parameters import Parameters
from .encodings import with_cost_literals


def linear_program(formula: GroupFormula) -> LinearProgram | None:
    """None if its numbers do not fit machine words."""
    network = as_network(formula) if formula.domains and formula.weights and is_boolean(formula) else None
    try:
        if network and 0 < sum(map(len, network.tables.values())) <= Parameters.most_table_columns:
            return _of_network(network)
        return _Builder(formula).program
    except OverflowError:
        return None


class _Builder(Linearising):
    def __init__(self, formula: GroupFormula) -> None:
        booleans, waivers = formula.copy(), {}
        for group in dict.fromkeys(posted.group for posted in formula.constraints if posted.group != HARD):
            waivers[group] = booleans.new_variable()
            booleans.add_clause((-waivers[group],), group)
        hard, costs, relaxers = with_cost_literals(booleans)
        super().__init__(program := LinearProgram(hard.variables, hard.offset), formula)
        program.relaxers = [relaxer or waivers.get(group, 0) for group, relaxer in enumerate(relaxers)]
        for values in formula.integers:
            program.new_column(values[-1] - values[0])
        for literal, cost in costs.items():
            program.add_cost(literal, cost)
        for group, (number, sign) in formula.charges.items():
            column, weight = program.first_integer + number, formula.weights[group]
            program.costs[column] += sign * weight
            program.constant += weight * program.uppers[column] if sign < 0 else 0
        self._add_booleans(hard, costs)
        for constraint, group, unless, _ in watched(formula.constraints):
            constraint.relax(self, unless if group == HARD else (*unless, waivers[group]))
        self._add_atoms(formula.atoms)

    def _add_booleans(self, hard: GroupFormula, costs: dict[int, int]) -> None:
        program, exclusions = self.program, Exclusions(flat.distinct(hard.hard)[0], hard.variables)
        for clique in watched(exclusions.take_at_most_ones(Parameters.clique_effort)):
            program.add_at_most_one(clique)
        flat.append_as_rows(exclusions.rest(set()), program)
        for domain in watched(hard.domains):
            program.add_count(domain, 1, is_equation=True)
        switches = _switches(hard, costs)
        for row, opposite in with_equations(hard.rows):
            checkpoint()
            terms = list(zip(row.coefficients, row.literals))
            if not row.guard and not opposite and (switch := _common_switch(row, switches)):
                total = sum(row.coefficients)
                program.add_row([*terms, (total - row.bound, switch)], total)
                program.fixed_charges.append(switch)
            elif not row.guard:
                program.add_row(terms, row.bound, opposite is not None)
            else:
                for each in filter(None, (row, opposite)):
                    program.add_row(*unguarded(each))

    def _add_atoms(self, atoms: Sequence[Atom]) -> None:
        by_integer: dict[int, list[Atom]] = defaultdict(list)
        for atom in atoms:
            by_integer[atom.integer].append(atom)
        for number, values in watched(enumerate(self.integers)):
            exact = [(atom.value, atom.literal) for atom in by_integer[number] if atom.is_exact]
            steps = sorted((atom.value, atom.literal) for atom in by_integer[number] if not atom.is_exact)
            if len(exact) != count_of(values) and (exact or count_of(values) <= values[-1] - values[0]):
                if count_of(values) <= Parameters.most_value_columns:
                    exact = [(value, dict(exact).get(value) or self.program.new_column()) for value in values]
                else:
                    self.leave_out()
            if exact:
                self._add_values(number, exact)
            if steps:
                self._add_ladder(number, *zip(*steps))

    def _add_values(self, number: int, exact: list[tuple[int, int]]) -> None:
        values = self.integers[number]
        is_whole = len(exact) == count_of(values)
        self.add_one_of([literal for _, literal in exact], is_whole)
        for sign, end in ((1, values[0]), (-1, values[0] if is_whole else values[-1])):
            chosen = tuple([(sign * (end - value), literal) for value, literal in exact])
            self.require(Affine(((sign, number),), chosen, -sign * end))

    def _add_ladder(self, number: int, levels: Sequence[int], literals: Sequence[int]) -> None:
        """An integer lies on the step that its bounds' literals have climbed to. Each bound alone says far less."""
        values = self.integers[number]
        steps = [above - below for below, above in pairwise((values[0], *levels, values[-1] + 1))]
        self.require(Affine(((1, number),), tuple(zip([-step for step in steps], literals)), -values[0]))
        self.require(Affine(((-1, number),), tuple(zip(steps[1:], literals)), levels[0] - 1))
        for lower, higher in pairwise(literals):
            self.program.add_count((lower, -higher), 1)


def _switches(formula: GroupFormula, costs: dict[int, int]) -> dict[int, set[int]]:
    """For a literal, those with a cost that are true whenever it is false."""
    found: dict[int, set[int]] = {}
    for clause in formula.hard if formula.rows else ():
        for literal, switch in (clause, clause[::-1]) if len(clause) == 2 else ():
            if switch in costs:
                found.setdefault(literal, set()).add(switch)
    return found


def _common_switch(row: Row, switches: dict[int, set[int]]) -> int:
    """If each use of a capacity makes one cost true, the capacity is there only as far as that is paid."""
    if not all(literal in switches for literal in row.literals):
        return 0
    return min(set.intersection(*map(switches.__getitem__, row.literals)), default=0)


def _of_network(network: Network) -> LinearProgram:
    """A table with costs gets a column for each pair of values, whose margins are the values' own columns."""
    program = LinearProgram(network.variables, network.constant)
    for domain, costs in zip(network.domains, network.unary):
        if domain[0] != -domain[1]:
            program.add_count(domain, 1, is_equation=True)
        for literal, cost in zip(domain, costs):
            if cost >= network.forbidden:
                program.add_count([-literal], 1)
            else:
                program.add_cost(literal, cost)
    for (x, y), table in network.tables.items():
        checkpoint()
        xs, ys = network.domains[x], network.domains[y]
        if all(cost == 0 or cost >= network.forbidden for cost in table):
            _add_conflicts(program, xs, ys, table)
            continue
        pairs = [program.new_column(1, cost) if cost < network.forbidden else 0 for cost in table]
        margins = [pairs[a * len(ys) : (a + 1) * len(ys)] for a in range(len(xs))]
        for literal, margin in zip([*xs, *ys], margins + [pairs[b :: len(ys)] for b in range(len(ys))]):
            program.add_count([-literal, *filter(None, margin)], 1, is_equation=True)
    return program


def _add_conflicts(program: LinearProgram, xs: list[int], ys: list[int], table: list[int]) -> None:
    """Values of x that exclude the same values of y are a clique with them."""
    alike: dict[tuple[int, ...], list[int]] = {}
    for a, literal in enumerate(xs):
        alike.setdefault(tuple(y for y, cost in zip(ys, table[a * len(ys) :]) if cost), []).append(literal)
    for excluded, literals in alike.items():
        if len({abs(literal) for literal in (*excluded, *literals)}) == len(excluded) + len(literals):
            if excluded:
                program.add_at_most_one([*literals, *excluded])
        else:  # both values of a Boolean are among them
            for literal in literals:
                for other in excluded:
                    program.add_at_most_one([literal, other])
