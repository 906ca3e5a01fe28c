# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Decision variables by their indices."""

from ....core.store.store cimport *
from .nodes cimport view

from itertools import product

from .labels import label


cdef class Array(Modelled):
    def __init__(self, name, dict cells):
        self.name, self.listed, self.size, self.arity = name, cells, len(cells), len(next(iter(cells), ()))

    def __reduce__(self):
        if self.axes is None:
            return Array, (self.name, self.listed)
        return over_product, (self.name, self.store, self.first, self.axes)

    @property
    def cells(self):
        if self.listed is None:
            self.listed = dict(zip(product(*self.axes), self.members()))
        return self.listed

    @property
    def first_axis(self):
        if self.axes is None and self.firsts is None:
            self.firsts = tuple(dict.fromkeys([key[0] for key in self.listed]))
        return self.firsts if self.axes is None else self.axes[0]

    cpdef tuple members(self):
        cdef int at
        if self.axes is None:
            return tuple(self.listed.values())
        return tuple([view(self.store, self.first + 2 * at) for at in range(self.size)])

    cdef Py_ssize_t place(self, int axis, index) except -2:
        """On an axis of a product, or -1."""
        cdef int64_t word
        places = self.places[axis]
        if type(places) is dict:
            return (<dict>places).get(index, -1)
        if not read_word(index, &word):
            return -1
        word -= <int64_t>places
        return word if 0 <= word < len(self.axes[axis]) else -1

    cdef object find(self, tuple key):
        """The cell or the slice at these constants, or None if that is not quickly seen."""
        cdef Py_ssize_t axis, place, offset = 0, size = self.size
        if self.axes is None:
            return self.listed.get(key)
        if len(key) > self.arity or not key:
            return None
        for axis in range(len(key)):
            if (place := self.place(axis, key[axis])) < 0:
                return None
            size //= len(self.axes[axis])
            offset += place * size
        if len(key) == self.arity:
            return view(self.store, self.first + 2 * offset)
        if self.slices is None:
            self.slices = {}
        if (part := self.slices.get(key)) is None:
            name = f"{self.name}[{label(key)}]"
            part = over_product(name, self.store, self.first + 2 * offset, self.axes[len(key) :], self.places[len(key) :])
            self.slices[key] = part
        return part

    def at(self, tuple key):
        if (found := self.find(key)) is not None or len(key) > self.arity:
            return found
        if len(key) == self.arity:
            return self.cells.get(key)
        if self.slices is None:
            self.slices = {}
        if len(key) not in self.slices:
            parts = {}
            for whole, cell in self.cells.items():
                parts.setdefault(whole[: len(key)], {})[whole[len(key) :]] = cell
            self.slices[len(key)] = {start: Array(f"{self.name}[{label(start)}]", x) for start, x in parts.items()}
        return self.slices[len(key)].get(key)


def over_product(str name, Store store, int first, tuple axes, tuple places=None):
    cdef Array made = Array.__new__(Array)
    made.name, made.store, made.first, made.axes, made.arity, made.size = name, store, first, axes, len(axes), 1
    made.places = places or tuple([places_on(axis) for axis in axes])
    for axis in axes:
        made.size *= len(axis)
    return made


cdef object places_on(axis):
    cdef int64_t start
    if type(axis) is range and axis.step == 1 and read_word(axis.start, &start):
        return start
    return {index: place for place, index in enumerate(axis)}
