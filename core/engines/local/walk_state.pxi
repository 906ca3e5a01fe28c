# An assignment under local search, with what it breaks.
# Clauses and rows are both constraints of the form `sum >= bound`. Each hard one is a group of its own.

from cpython cimport array
from libc.stdlib cimport abs
from libc.string cimport memcpy


cdef struct Constraint:
    int64_t surplus  # its sum less its bound
    int group


cdef struct Group:
    double weight  # as the search sees it, which changes
    double cost  # as it is; 0 for a hard one
    int broken  # constraints


cdef struct Use:
    int64_t gain  # to the constraint's sum, when the variable turns true
    int constraint


cdef class WalkState(Owner):
    cdef int variables, constraint_count, soft_groups, group_count
    cdef char* value
    cdef char* best
    cdef Constraint* constraints
    cdef Group* groups
    cdef Ints* literals  # of all constraints, in a row
    cdef int* literal_starts
    cdef Use* uses
    cdef int* use_starts
    cdef Ints* violated  # hard constraints, then soft ones
    cdef int* places  # in those lists
    cdef Ints* domains
    cdef int* domain_of  # by variable, from 1; else 0
    cdef int* member  # by variable: its literal in its domain
    cdef int* chosen  # by domain: the variable whose literal is true
    cdef Ints* unsaved  # flips since `best` was written
    cdef double cost, best_cost
    cdef bint has_improved
    cdef int64_t ticks

    cdef int load(self, formula, list rows, list domains, list costs, bytes start) except -1:
        cdef int at, number, literal
        self.variables, self.soft_groups = formula.variables, len(costs)
        self.constraint_count = len(formula.hard) + len(formula.soft) + len(rows)
        self.constraints = <Constraint*>self.zeroed(self.constraint_count, sizeof(Constraint))
        self.groups = <Group*>self.zeroed(self.soft_groups + self.constraint_count, sizeof(Group))
        self.literals, self.violated, self.unsaved = self.vectors(1), self.vectors(2), self.vectors(1)
        self.literal_starts, self.places = self.ints(self.constraint_count + 1), self.ints(self.constraint_count)
        self.value, self.best = <char*>self.zeroed(self.variables + 1, 1), <char*>self.zeroed(self.variables + 1, 1)
        for at in range(1, self.variables + 1):
            self.value[at] = start[at] != 0 if at < len(start) else self.random() & 1
        for at in range(self.soft_groups):
            self.groups[at].cost = self.groups[at].weight = costs[at]
        self.group_count, self.best_cost = self.soft_groups, 1e300
        self.load_domains(domains)
        number = self.load_clauses(formula.soft, formula.owners, self.load_clauses(formula.hard, None, 0))
        for terms, bound, group in rows:
            for _, literal in terms:
                push(self.literals, literal)
            self.close(number, bound, group)
            number += 1
        self.index_uses(rows)
        memcpy(self.best, self.value, self.variables + 1)
        return 0

    cdef int load_domains(self, list domains) except -1:
        """They share no variable. Each starts with exactly one true literal, and moves keep it so."""
        cdef int number, literal
        self.domains, self.chosen = self.vectors(len(domains) + 1), self.ints(len(domains) + 1)
        self.domain_of, self.member = self.ints(self.variables + 1), self.ints(self.variables + 1)
        for number in range(1, len(domains) + 1):
            self.chosen[number] = abs(<int>domains[number - 1][self.below(len(domains[number - 1]))])
            for literal in domains[number - 1]:
                push(self.domains + number, abs(literal))
                self.domain_of[abs(literal)], self.member[abs(literal)] = number, literal
                if self.is_true(literal):
                    self.chosen[number] = abs(literal)
            for literal in domains[number - 1]:
                self.value[abs(literal)] = (literal > 0) == (abs(literal) == self.chosen[number])
        return 0

    cdef int load_clauses(self, clauses, array.array owners, int number) except -1:
        cdef array.array flat = clauses.literals
        cdef int first = number
        cdef Py_ssize_t at
        for at in range(len(flat)):
            if flat.data.as_ints[at]:
                push(self.literals, flat.data.as_ints[at])
            else:
                self.close(number, 1, owners.data.as_ints[number - first] if owners is not None else -1)
                number += 1
        return number

    cdef void close(self, int number, int64_t bound, int group) noexcept:
        if group < 0:
            group = self.group_count
            self.group_count += 1
        self.constraints[number] = Constraint(-bound, group)
        self.literal_starts[number + 1] = self.literals.size

    cdef int index_uses(self, list rows) except -1:
        cdef int at, number, literal, first_row = self.constraint_count - len(rows)
        cdef int64_t coefficient = 1
        cdef int* starts = self.ints(self.variables + 3)
        self.uses, self.use_starts = <Use*>self.zeroed(self.literals.size, sizeof(Use)), starts
        for at in range(self.literals.size):
            starts[abs(self.literals.items[at]) + 2] += 1
        for at in range(2, self.variables + 3):
            starts[at] += starts[at - 1]
        for number in range(self.constraint_count):
            for at in range(self.literal_starts[number], self.literal_starts[number + 1]):
                literal = self.literals.items[at]
                if number >= first_row:
                    coefficient = rows[number - first_row][0][at - self.literal_starts[number]][0]
                self.uses[starts[abs(literal) + 1]] = Use(coefficient if literal > 0 else -coefficient, number)
                starts[abs(literal) + 1] += 1
                self.constraints[number].surplus += coefficient * self.is_true(literal)
            if self.constraints[number].surplus < 0:
                self.note(number, True)
        return 0

    cdef inline bint is_true(self, int literal) noexcept:
        return self.value[abs(literal)] == (literal > 0)

    cdef inline int partner(self, int variable) noexcept:
        """The variable that must flip along with this one, to keep its domain; else 0."""
        cdef int domain = self.domain_of[variable], other
        if not domain or self.chosen[domain] != variable:
            return self.chosen[domain]
        other = self.domains[domain].items[self.below(self.domains[domain].size - 1)]
        return other if other != variable else self.domains[domain].items[self.domains[domain].size - 1]

    cdef inline double try_flip(self, int variable) noexcept:
        """Flip only the sums, and give the change in weight. Doing it again undoes it."""
        cdef int64_t before, sign = 1 - 2 * self.value[variable]
        cdef double change = 0
        cdef Constraint* constraint
        cdef Group* group
        cdef int at
        self.value[variable] ^= 1
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            constraint = self.constraints + self.uses[at].constraint
            before = constraint.surplus
            constraint.surplus += sign * self.uses[at].gain
            if (before ^ constraint.surplus) < 0:
                group = self.groups + constraint.group
                change -= group.weight * (group.broken > 0)
                group.broken += 1 if before >= 0 else -1
                change += group.weight * (group.broken > 0)
            elif before < 0 and constraint.group >= self.soft_groups:  # nearer is better, for a hard row
                change += self.groups[constraint.group].weight * (0.5 if constraint.surplus < before else -0.5)
        self.ticks += 3 + self.use_starts[variable + 1] - self.use_starts[variable]
        return change

    cdef inline double change_by(self, int variable, int partner) noexcept:
        cdef double change = self.try_flip(variable)
        if partner:
            change += self.try_flip(partner)
            self.try_flip(partner)
        self.try_flip(variable)
        return change

    cdef inline int note(self, int number, bint is_violated) except -1:
        cdef Group* group = self.groups + self.constraints[number].group
        cdef Ints* violated = self.violated + (self.constraints[number].group < self.soft_groups)
        self.cost -= group.cost * (group.broken > 0)
        group.broken += 1 if is_violated else -1
        self.cost += group.cost * (group.broken > 0)
        if is_violated:
            self.places[number] = violated.size
            return push(violated, number)
        violated.size -= 1
        violated.items[self.places[number]] = violated.items[violated.size]
        self.places[violated.items[violated.size]] = self.places[number]
        return 0

    cdef int flip(self, int variable) except -1:
        cdef int64_t before, sign = 1 - 2 * self.value[variable]
        cdef Constraint* constraint
        cdef int at
        self.value[variable] ^= 1
        if self.domain_of[variable] and self.is_true(self.member[variable]):
            self.chosen[self.domain_of[variable]] = variable
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            constraint = self.constraints + self.uses[at].constraint
            before = constraint.surplus
            constraint.surplus += sign * self.uses[at].gain
            if (before ^ constraint.surplus) < 0:
                self.note(self.uses[at].constraint, before >= 0)
        self.ticks += 6 + 2 * (self.use_starts[variable + 1] - self.use_starts[variable])
        if self.unsaved.size <= self.variables:
            push(self.unsaved, variable)
        return 0

    cdef int move(self, int variable, int partner) except -1:
        self.flip(variable)
        if partner:
            self.flip(partner)
        self.save_if_best()
        return 0

    cdef inline void save_if_best(self) noexcept:
        cdef int at
        if self.violated[0].size or self.cost >= self.best_cost - 1e-7:
            return
        if self.unsaved.size > self.variables:
            memcpy(self.best, self.value, self.variables + 1)
        else:
            for at in range(self.unsaved.size):
                self.best[self.unsaved.items[at]] ^= 1
        self.best_cost, self.has_improved, self.unsaved.size = self.cost, True, 0
