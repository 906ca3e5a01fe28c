# The items of a list that may pass a filter's equalities, found without a look at the others.
#
# Those found are still tested, so a key may be coarser than equality. It is, wherever a near miss gets a warning.

cdef enum:
    SHORTEST_INDEXED = 4  # A shorter list is scanned as quickly.

cdef object NO_KEY = object()


@cython.final
cdef class EqualityIndex:
    cdef list keys, probes  # the two sides of each equality: of the item alone, and of all else
    cdef object items
    cdef dict positions  # It is None until the list is used again, and stays so if a key cannot be made.
    cdef list kinds  # for each key, the types that it has been compared with or has had
    cdef int uses
    cdef int64_t spent_at_first

    def __init__(self, keys, probes):
        self.keys, self.probes = list(keys), list(probes)

    cdef object matches(self, Binder binder, items, Meter meter, bint is_sure_to_be_reused):
        """Their positions, or None if the list has to be scanned."""
        if items is not self.items:
            self.items, self.positions, self.uses, self.spent_at_first = items, None, 0, meter.spent
        self.uses += 2 if is_sure_to_be_reused and not self.uses else self.uses < 3
        try:
            if self.uses == 2 and count_of(items) >= SHORTEST_INDEXED:
                self.build(binder, meter)
            if self.positions is None:
                return None
            values = values_of(self.probes)
        except Error:  # The scan then raises it where it belongs, unless an earlier condition guards it.
            return None
        for value, kinds in zip(values, self.kinds):
            if type(value) not in <set>kinds:  # One scan gives any warning about the two types.
                (<set>kinds).add(type(value))
                meter.write_off(count_of(items))
                return None
        key = key_of(values[0] if len(values) == 1 else tuple(values), meter)
        return None if key is NO_KEY else self.positions.get(key, ())

    cdef int build(self, Binder binder, Meter meter) except -1:
        cdef dict positions = {}
        meter.write_off(meter.spent - self.spent_at_first + count_of(self.items))
        (<object>meter).spend(count_of(self.items))
        self.kinds = [set() for _ in self.keys]
        for position, item in enumerate(self.items):
            bind(binder.pattern, item, binder.at)
            values = values_of(self.keys)
            for value, kinds in zip(values, self.kinds):
                (<set>kinds).add(type(value))
            if (key := key_of(values[0] if len(values) == 1 else tuple(values), meter)) is NO_KEY:
                return 0
            if (found := positions.get(key)) is None:
                found = positions[key] = []
            (<list>found).append(position)
        self.positions = positions
        return 0


cdef object key_of(value, Meter meter):
    kind = type(value)
    if kind is str or kind is Misfit:
        return meter.fold(value)
    if kind is int or kind is bool or kind is Fraction or kind is Blank or value is None:
        return value
    if kind is Time or kind is Date and value.offset is None:
        return kind, hash(value)
    if kind is not tuple:
        return NO_KEY
    cdef list keys = [key_of(item, meter) for item in <tuple>value]
    for key in keys:
        if key is NO_KEY:
            return NO_KEY
    return tuple(keys)
