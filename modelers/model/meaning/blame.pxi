# The variables whose values give a condition the truth that it has.

cdef list blamed(Evaluation value_of, int condition):
    """Their slots."""
    cdef Store store = value_of.store
    cdef int at, handle, kind, term
    cdef bint truth, is_high
    cdef list waiting = [condition & ~1], slots = []
    cdef set seen = set()
    while waiting:
        handle = waiting.pop()
        kind = kind_of(store, handle)
        if handle in seen:
            continue
        seen.add(handle)
        truth = kind <= GLOBAL and value_of.holds(handle)
        if kind == AND or kind == OR:
            for at in reversed(range(count_in(store, handle))):
                if value_of.holds(input_of(store, handle, at)) == truth:
                    waiting.append(input_of(store, handle, at) & ~1)
        elif kind == INEQUALITY or kind == EQUALITY and not truth:
            is_high = value_of.total(handle) >= from_number(store, constant_of(store, handle))
            for at in reversed(range(count_in(store, handle))):
                term = input_of(store, handle, at)
                if is_off_its_end(value_of, term, is_negative(store, factor_of(store, handle, at)) != is_high):
                    waiting.append(term)
        elif kind == GLOBAL and (parts := record_of(store, handle).deciding_parts(value_of)) is not None:
            waiting += [handle_of(store, part) & ~1 for part in reversed(parts) if isinstance(part, Node)]
        else:
            slots += slots_in(store, handle)
    return list(dict.fromkeys(slots))


cdef bint is_off_its_end(Evaluation value_of, int term, bint should_fall) except -1:
    """Whether it could lower a sum that is high, or raise one that is low."""
    cdef Number end = value_of.store.entries[term >> 1].low if should_fall else value_of.store.entries[term >> 1].high
    return value_of.exact(term) != from_number(value_of.store, end)


cdef list slots_in(Store store, int handle):
    cdef int at
    cdef list waiting = [handle], slots = []
    cdef set seen = set()
    while waiting:
        handle = <int>waiting.pop() & ~1
        if handle not in seen:
            seen.add(handle)
            if kind_of(store, handle) in (FLAG, VARIABLE):
                slots.append(store.entries[handle >> 1].first)
            for at in range(count_in(store, handle)):
                waiting.append(input_of(store, handle, at))
    slots.reverse()
    return slots
