# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The user's variables, each in a slot. The names of an array's cells are made only when someone asks."""

from cpython cimport array

from ...core.store.store cimport *
from .meaning.nodes cimport Node, view

import array
from itertools import product

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ..data.recognition import all_recognised
from .variable_domains import BOOL, checked_domain


cdef class Variables:
    cdef Store store
    cdef readonly array.array handles  # by slot
    cdef readonly int flags  # the place of the Boolean domain
    cdef readonly bint has_cells  # A domain may hold quantities, or other strings that are not plain.
    cdef list made_names, unnamed  # The second has a name for each single variable, and labels for each product.
    cdef dict known_slots, strangers, ranges  # The last has the places of the domains that are ranges.
    cdef set singles, prefixes, products
    cdef dict awaited  # These are the strangers by name. A variable that is declared later takes the node of its twin.
    cdef object last_domain
    cdef int last_place

    def __cinit__(self):
        self.ranges, self.awaited = {}, {}

    def __init__(self, Store store):
        self.store, store.variables, self.handles = store, self, array.array("i")
        self.flags = self.last_place = store.add_domain(Domain(BOOL, is_flag=True))
        self.last_domain, self.made_names, self.unnamed, self.known_slots, self.strangers = BOOL, [], [], {}, {}
        self.singles, self.prefixes, self.products = set(), set(), set()

    def __reduce__(self):
        fields = self.store, self.handles, self.has_cells, self.names, self.strangers
        return blank, (), (*fields, self.singles, self.prefixes, self.products)

    def __setstate__(self, state):
        self.store, self.handles, self.has_cells, self.made_names, self.strangers = state[:5]
        self.singles, self.prefixes, self.products = state[5:]
        self.last_domain, self.unnamed, self.known_slots = BOOL, [], {}
        self.awaited = {name: handle for handle, name in self.strangers.items()}

    def __len__(self):
        return len(self.handles)

    def __iter__(self):
        return iter(self.names)

    def __contains__(self, name):
        return name in self.singles or (bool(self.products) and name in self.slots())

    def __getitem__(self, name):
        return self.at(self.slots()[name])

    def at(self, slot):
        return view(self.store, self.handles[slot])

    def values(self):
        return (view(self.store, handle) for handle in self.handles)

    @property
    def names(self):
        for entry in self.unnamed:
            if type(entry) is str:
                self.made_names.append(entry)
                continue
            name, axes = entry
            ends = [f"{text}]" for text in axes[len(axes) - 1]]
            for labels in product(*axes[: len(axes) - 1]):
                start = f"{name}[{''.join([f'{text},' for text in labels])}"
                self.made_names += [start + end for end in ends]
        self.unnamed = []
        return self.made_names

    cdef dict slots(self):
        cdef list names = self.names
        for slot in range(len(self.known_slots), len(names)):
            self.known_slots[names[slot]] = slot
        return self.known_slots

    def name_at(self, int handle):
        cdef int slot = self.store.entries[handle >> 1].first
        return self.strangers.get(handle, "") if slot == NO_SLOT else self.names[slot]

    def add(self, str name, domain):
        prefix = name.partition("[")[0]
        if name in self.singles or (prefix in self.products and name in self.slots()):
            raise Error(f"there is a variable {name} already: an index or a name is repeated")
        cdef int handle = self.new(domain)
        if name in self.awaited and self.are_twins(self.awaited[name], handle):
            handle = self.take_over(self.awaited.pop(name))
        self.singles.add(name)
        self.unnamed.append(name)
        if prefix != name:
            self.prefixes.add(prefix)
        return view(self.store, handle)

    def can_add_product(self, str name, labels):
        if self.awaited or "[" in name or name in self.prefixes or name in self.products:
            return False
        has_commas = len(labels) > 1 and any(["," in "".join(axis) for axis in labels])
        return not has_commas and all([0 < len(axis) == len(set(axis)) for axis in labels])

    def add_product(self, str name, labels, domains):
        """Returns the handle of the first."""
        cdef int slot = len(self.handles)
        try:
            for domain in domains:
                self.new(domain)
        except BaseException:
            del self.handles[slot:]
            raise
        self.products.add(name)
        self.unnamed.append((name, labels))
        return self.handles[slot]

    cdef int new(self, domain) except -1:
        cdef int slot = len(self.handles)
        if domain is not self.last_domain:
            self.last_place, self.last_domain = self.place_of(domain), domain
        if not slot & 0xFFF:
            checkpoint()
        array.resize_smart(self.handles, slot + 1)
        self.handles.data.as_ints[slot] = self.store.variable(self.last_place, slot)
        return self.handles.data.as_ints[slot]

    cdef bint are_twins(self, int handle, int other) except -1:
        cdef Domain domain = domain_of(self.store, handle), own = domain_of(self.store, other)
        return domain.is_flag == own.is_flag and domain.values == own.values

    cdef int take_over(self, int stranger) except -1:
        """It becomes the last variable that was declared."""
        cdef int slot = len(self.handles) - 1
        del self.strangers[stranger]
        self.store.entries[self.handles.data.as_ints[slot] >> 1].first = NO_SLOT
        self.store.entries[stranger >> 1].first, self.handles.data.as_ints[slot] = slot, stranger
        return stranger

    cdef int place_of(self, domain) except -1:
        if domain is BOOL or type(domain) is range and domain in self.ranges:
            return self.flags if domain is BOOL else self.ranges[domain]
        if (values := checked_domain(domain)) is BOOL:
            return self.flags
        place = self.store.add_domain(Domain(values))
        if type(values) is range:
            self.ranges[domain] = place
        else:
            self.has_cells |= not {int, bool, str}.issuperset(map(type, values))
        return place

    def counterpart(self, Node variable):
        """The handle here of another store's variable. One with no namesake is refused once a pass meets it."""
        cdef Domain domain = domain_of(variable.store, variable.handle)
        name = variable.name
        if name in self and type(own := self[name]) is type(variable) and own.values == domain.values:
            return (<Node>own).handle
        handle = self.store.variable(self.store.add_domain(domain), NO_SLOT)
        if name in self.awaited and self.are_twins(self.awaited[name], handle):
            return self.awaited[name]
        self.strangers[handle], self.awaited[name] = name, handle
        return handle

    def check_own(self, int handle):
        if name := self.strangers.get(handle):
            raise Error(f"the variable '{name}' belongs to another model")

    def domains(self):
        cdef int slot
        return [domain_of(self.store, self.handles.data.as_ints[slot]) for slot in range(len(self.handles))]

    def numbers_in(self, values, bint stops_at_missing=False):
        cdef Domain domain
        cdef list numbers = []
        for name, domain in zip(self.names, self.domains()):
            if stops_at_missing and name not in values:
                break
            value = values[name]
            if domain.is_numeric or domain.is_flag:
                numbers.append(value if type(value) is int else int(value))
            elif (position := domain.positions.get(value)) is not None:
                numbers.append(position)
            else:
                numbers.append(domain.positions[all_recognised(value)])
        return numbers

    def named(self, numbers):
        cdef Domain domain
        return {
            name: number if domain.is_numeric else domain.values[number]
            for name, domain, number in zip(self.names, self.domains(), numbers)
        }


def blank():
    return Variables.__new__(Variables)
