# An assignment, and for each variable what flipping it would gain, kept up to date.
#
# A broken clause weighs its weight, and a broken row its weight times what it lacks, in mean coefficients. Hard and
# soft gains are kept apart, so that one factor weighs the whole cost against the hard constraints.

from libc.stdlib cimport abs
from libc.string cimport memcpy

include "../../formula/row_view.pxi"

cdef enum:
    HARD = 0
    SOFT = 1

cdef double TRACE = 1e-6  # a gain below this may be an error of rounding


cdef struct Rule:  # a clause or a row
    double weight  # of a row: for each unit that it lacks
    int surplus  # of a clause: its true literals, less one
    int true_variables  # of a clause: joined by xor, which names the last one
    int start, size  # among the literals
    int kind  # hard or soft
    int place  # in its list of broken ones


cdef struct Sum:  # what else a row has
    int64_t surplus, largest
    int64_t* coefficients  # falling
    double unit  # one over their mean


cdef struct Variable:
    double[2] gains  # hard and soft
    int64_t flipped_at
    char value
    char is_listed_good, is_listed_saver
    char is_stirred  # a constraint of it has changed since it was flipped


cdef struct RowUse:
    int64_t gain  # when the variable turns true
    int row


cdef struct RowUses:
    RowUse* items
    int size


cdef class Scores(Owner):
    cdef int variable_count, clause_count, rule_count
    cdef Variable* variables
    cdef Rule* rules  # the clauses, and then the rows
    cdef Sum* sums  # by the rule's number
    cdef int64_t* costs  # likewise
    cdef int* literals
    cdef int* uses  # twice a clause's number, plus one if it has the variable negated
    cdef int* use_starts
    cdef RowUses* row_uses
    cdef Ints* broken  # hard, and soft
    cdef Ints* good  # every variable whose flip gains, and some that no longer do
    cdef Ints* savers  # likewise, those whose flip lowers the cost
    cdef double cost_weight
    cdef int64_t cost, ticks
    cdef readonly int64_t flips

    cdef int load(self, formula, list costs) except -1:
        cdef int number, at, literal, length = 0
        cdef array.array flat = formula.hard.literals + formula.soft.literals, owners = formula.owners
        cdef int hard_count = len(formula.hard)
        cdef RowView rows = view_of(formula.rows)
        self.variable_count, self.clause_count = formula.variables, hard_count + len(formula.soft)
        self.rule_count = self.clause_count + rows.count
        self.variables = <Variable*>self.zeroed(self.variable_count + 1, sizeof(Variable))
        self.rules, self.costs = <Rule*>self.zeroed(self.rule_count, sizeof(Rule)), self.longs(self.rule_count)
        self.sums = <Sum*>self.zeroed(rows.count, sizeof(Sum)) - self.clause_count
        self.literals = self.ints(len(flat) + rows.starts[rows.count])
        self.broken, self.good, self.savers = self.vectors(2), self.vectors(1), self.vectors(1)
        memcpy(self.literals, flat.data.as_ints, len(flat) * sizeof(int))
        for number in range(self.clause_count):
            self.rules[number].start = length
            while self.literals[length]:
                length += 1
            self.rules[number].size, length = length - self.rules[number].start, length + 1
            if number >= hard_count:
                self.rules[number].kind, self.costs[number] = SOFT, costs[owners.data.as_ints[number - hard_count]]
        memcpy(self.literals + length, rows.literals, rows.starts[rows.count] * sizeof(int))
        for number in range(rows.count):
            self.load_row(&rows, number, length + rows.starts[number], costs)
        self.index_clauses()
        self.index_rows()
        return 0

    cdef int load_row(self, const RowView* rows, int row, int start, list costs) except -1:
        cdef int at, number = self.clause_count + row, size = rows.starts[row + 1] - rows.starts[row]
        cdef int64_t total = 0
        cdef int64_t* coefficients = self.longs(size)
        self.rules[number].start, self.rules[number].size = start, size
        if rows.groups[row] >= 0:
            self.rules[number].kind, self.costs[number] = SOFT, costs[rows.groups[row]]
        for at in range(size):
            coefficients[at] = rows.coefficients[rows.starts[row] + at]
            total += coefficients[at]
        self.sums[number] = Sum(-rows.bounds[row], coefficients[0], coefficients, size / <double>total)
        return 0

    cdef int index_clauses(self) except -1:
        cdef int number, at, literal
        cdef int* starts = self.ints(self.variable_count + 3)
        for number in range(self.clause_count):
            for at in range(self.rules[number].size):
                starts[abs(self.literals[self.rules[number].start + at]) + 2] += 1
        for at in range(2, self.variable_count + 3):
            starts[at] += starts[at - 1]
        self.uses, self.use_starts = self.ints(starts[self.variable_count + 2]), starts
        for number in range(self.clause_count):
            for at in range(self.rules[number].size):
                literal = self.literals[self.rules[number].start + at]
                self.uses[starts[abs(literal) + 1]] = 2 * number + (literal < 0)
                starts[abs(literal) + 1] += 1
        return 0

    cdef int index_rows(self) except -1:
        """With all variables false."""
        cdef int number, at, literal, total = 0
        cdef int64_t coefficient
        cdef RowUses* uses
        self.row_uses = <RowUses*>self.zeroed(self.variable_count + 1, sizeof(RowUses))
        for number in range(self.clause_count, self.rule_count):
            total += self.rules[number].size
            for at in range(self.rules[number].size):
                self.row_uses[abs(self.literals[self.rules[number].start + at])].size += 1
        cdef RowUse* items = <RowUse*>self.zeroed(total, sizeof(RowUse))
        for at in range(1, self.variable_count + 1):
            self.row_uses[at].items, items = items, items + self.row_uses[at].size
            self.row_uses[at].size = 0
        for number in range(self.clause_count, self.rule_count):
            for at in range(self.rules[number].size):
                literal, coefficient = self.literals[self.rules[number].start + at], self.sums[number].coefficients[at]
                uses = self.row_uses + abs(literal)
                uses.items[uses.size] = RowUse(coefficient if literal > 0 else -coefficient, number)
                uses.size += 1
                self.sums[number].surplus += coefficient if literal < 0 else 0
        return 0

    cdef inline bint is_true(self, int literal) noexcept:
        return self.variables[abs(literal)].value == (literal > 0)

    cdef inline double gain(self, int variable) noexcept:
        return self.variables[variable].gains[HARD] + self.cost_weight * self.variables[variable].gains[SOFT]

    cdef inline int credit(self, int number, int kind, double amount) except -1:
        cdef Variable* variable = self.variables + number
        variable.gains[kind] += amount
        variable.is_stirred = True
        if not variable.is_listed_good and self.gain(number) > TRACE:
            variable.is_listed_good = True
            push(self.good, number)
        if kind == SOFT and not variable.is_listed_saver and variable.gains[SOFT] > TRACE * TRACE:
            variable.is_listed_saver = True
            push(self.savers, number)
        return 0

    cdef inline int note_broken(self, int number) except -1:
        cdef Rule* rule = self.rules + number
        rule.place = self.broken[rule.kind].size
        if rule.kind == SOFT:
            self.cost += self.costs[number]
        return push(self.broken + rule.kind, number)

    cdef inline void note_mended(self, int number) noexcept:
        cdef Rule* rule = self.rules + number
        cdef Ints* broken = self.broken + rule.kind
        if rule.kind == SOFT:
            self.cost -= self.costs[number]
        broken.size -= 1
        broken.items[rule.place] = broken.items[broken.size]
        self.rules[broken.items[rule.place]].place = rule.place

    cdef inline void set_value(self, int variable, bint value) noexcept:
        """Only `recount` makes all else agree with it."""
        cdef int at, sign = <int>value - self.variables[variable].value
        self.variables[variable].value = value
        for at in range(self.row_uses[variable].size if sign else 0):
            self.sums[self.row_uses[variable].items[at].row].surplus += sign * self.row_uses[variable].items[at].gain

    cdef int recount(self) except -1:
        """All else, from the values and the weights."""
        cdef int number, at, literal
        cdef Rule* rule
        cdef Variable* variable
        self.good.size = self.savers.size = self.broken[HARD].size = self.broken[SOFT].size = self.cost = 0
        for number in range(1, self.variable_count + 1):
            variable = self.variables + number
            variable.gains[HARD] = variable.gains[SOFT] = variable.is_listed_good = variable.is_listed_saver = 0
        for number in range(self.rule_count):
            rule = self.rules + number
            rule.surplus, rule.true_variables = -1, 0
            for at in range(rule.size if number < self.clause_count else 0):
                literal = self.literals[rule.start + at]
                if self.is_true(literal):
                    rule.surplus, rule.true_variables = rule.surplus + 1, rule.true_variables ^ abs(literal)
            if (rule.surplus if number < self.clause_count else self.sums[number].surplus) < 0:
                self.note_broken(number)
            self.count_weight(number, rule.weight)
            self.ticks += 4 + 2 * rule.size
        return 0

    cdef inline int count_weight(self, int number, double weight) except -1:
        """Add what so much of a rule's weight does to the gains."""
        cdef Rule* rule = self.rules + number
        cdef const int* literals = self.literals + rule.start
        cdef int at
        cdef int64_t surplus, coefficient
        if number < self.clause_count:
            if not rule.surplus:
                self.variables[rule.true_variables].gains[rule.kind] -= weight
            for at in range(rule.size if rule.surplus < 0 else 0):
                self.credit(abs(literals[at]), rule.kind, weight)
        else:
            surplus = self.sums[number].surplus
            for at in range(rule.size):
                coefficient = self.sums[number].coefficients[at]
                if coefficient <= surplus:
                    break
                if self.is_true(literals[at]):
                    self.variables[abs(literals[at])].gains[rule.kind] -= weight * (coefficient - max(surplus, 0))
                elif surplus < 0:
                    self.credit(abs(literals[at]), rule.kind, weight * min(coefficient, -surplus))
        self.ticks += 3 + 2 * rule.size
        return 0

    cdef int flip(self, int number) except -1:
        cdef Variable* variable = self.variables + number
        cdef double hard = variable.gains[HARD], soft = variable.gains[SOFT]
        cdef int at, was_true = variable.value
        variable.value, self.flips = not was_true, self.flips + 1
        for at in range(self.use_starts[number], self.use_starts[number + 1]):
            if self.uses[at] & 1 == was_true:
                self.add_true_literal(self.uses[at] >> 1, number)
            else:
                self.drop_true_literal(self.uses[at] >> 1, number)
        for at in range(self.row_uses[number].size):
            self.move_sum(self.row_uses[number].items[at].row, (1 - 2 * was_true) * self.row_uses[number].items[at].gain)
        self.ticks += 12 + 4 * (self.use_starts[number + 1] - self.use_starts[number] + self.row_uses[number].size)
        variable.gains[HARD], variable.gains[SOFT] = -hard, 0
        self.credit(number, SOFT, -soft)
        variable.flipped_at, variable.is_stirred = self.flips, False
        return 0

    cdef inline int add_true_literal(self, int number, int variable) except -1:
        cdef Rule* rule = self.rules + number
        cdef int at
        if rule.surplus < 0:
            self.note_mended(number)
            for at in range(rule.start, rule.start + rule.size):
                self.variables[abs(self.literals[at])].gains[rule.kind] -= rule.weight
            self.ticks += 4 + rule.size
        elif not rule.surplus:
            self.credit(rule.true_variables, rule.kind, rule.weight)
        rule.surplus, rule.true_variables = rule.surplus + 1, rule.true_variables ^ variable
        return 0

    cdef inline int drop_true_literal(self, int number, int variable) except -1:
        cdef Rule* rule = self.rules + number
        cdef int at
        rule.surplus, rule.true_variables = rule.surplus - 1, rule.true_variables ^ variable
        if rule.surplus < 0:
            self.note_broken(number)
            for at in range(rule.start, rule.start + rule.size):
                self.credit(abs(self.literals[at]), rule.kind, rule.weight)
            self.ticks += 4 + 2 * rule.size
        elif not rule.surplus:
            self.variables[rule.true_variables].gains[rule.kind] -= rule.weight
        return 0

    cdef inline int move_sum(self, int number, int64_t change) except -1:
        cdef Sum* total = self.sums + number
        cdef int64_t coefficient, step, before = total.surplus, after = before + change, least = min(before, after)
        cdef Rule* rule = self.rules + number
        cdef int literal, at = 0
        total.surplus = after
        if least >= total.largest or max(before, after) <= -total.largest:
            return 0
        if after < 0 <= before:
            self.note_broken(number)
        elif before < 0 <= after:
            self.note_mended(number)
        while at < rule.size and total.coefficients[at] > least:
            coefficient, literal = total.coefficients[at], self.literals[rule.start + at]
            if self.is_true(literal):
                step = max(0, coefficient - max(before, 0)) - max(0, coefficient - max(after, 0))
            else:
                step = min(coefficient, max(-after, 0)) - min(coefficient, max(-before, 0))
            if step > 0:
                self.credit(abs(literal), rule.kind, rule.weight * step)
            elif step:
                self.variables[abs(literal)].gains[rule.kind] += rule.weight * step
            at += 1
        self.ticks += 3 * at
        return 0
