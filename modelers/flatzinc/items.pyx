# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The items of a FlatZinc file, in flat arrays. A name stays a place in the text."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, strchr, strlen

from math import prod

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ..data.numerals import described, whole_number
from .declarations import Annotation, Constraint, Declared, Output

include "symbols.pxi"
include "tokens.pxi"
include "item_scanner.pxi"


cdef class Items:
    def __init__(self, bytes content, switches):
        self.content, self.switches, self.symbols, self.sign, self.goal = content, switches, Symbols(content), 1, NOTHING
        self.objects, self.predicates, self.outputs, self.annotations, self.arrays, self.declared = [], [], [], [], {}, {}
        ItemScanner(self).read()

    def __dealloc__(self):
        free(self.members.items)
        free(self.variables)
        free(self.constraints)

    @property
    def objective(self):
        return self.in_python(self.goal)

    def open_variables(self):
        cdef int at
        return [
            self.in_python(tagged(at, DECLARED))
            for at in range(self.variable_count)
            if self.variables[at].domain < 0 and not self.variables[at].is_bool
        ]

    def constraints_on_open_variables(self):
        cdef int at
        cdef Value arguments
        found = []
        for at in range(self.constraint_count):
            if has_open_variable(self, arguments := tagged(self.constraints[at].arguments, ARRAY)):
                found.append(Constraint(self.predicates[self.constraints[at].predicate], self.in_python(arguments)))
        return found

    cdef str name_of(self, int variable):
        cdef Name name = self.symbols.names[self.variables[variable].name]
        return self.symbols.text[name.start : name.start + name.length].decode("utf-8", "replace")

    cdef object in_python(self, Value value):
        cdef int tag = tag_of(value)
        cdef int64_t at, payload = payload_of(value)
        if tag == INTEGER:
            return payload
        if tag == TRUTH_VALUE:
            return payload != 0
        if tag == ARRAY:
            members = [self.in_python(member_of(self, value, at)) for at in range(length_of(self, value))]
            return members if Declared in map(type, members) else tuple(members)
        if tag != DECLARED:
            return None if tag == NOTHING else self.objects[payload]
        if payload not in self.declared:
            domain = None if self.variables[payload].domain < 0 else self.objects[self.variables[payload].domain]
            self.declared[payload] = Declared(payload, self.variables[payload].is_bool, domain)
        return self.declared[payload]


cdef bint has_open_variable(Items items, Value value) noexcept:
    cdef int64_t at
    if tag_of(value) == DECLARED:
        return items.variables[payload_of(value)].domain < 0 and not items.variables[payload_of(value)].is_bool
    for at in range(length_of(items, value) if tag_of(value) == ARRAY else 0):
        if has_open_variable(items, member_of(items, value, at)):
            return True
    return False
