# The variables whose values give a condition the truth that it has.

cdef list blamed(Evaluation value_of, int condition):
    """Their slots."""
    cdef Store store = value_of.store
    cdef int at, handle, kind, term, base = store.stack.size
    cdef bint truth, is_high
    cdef list slots = []
    cdef unsigned int visit = value_of.new_visit()
    push(&store.stack, condition, 0)
    while store.stack.size > base:
        store.stack.size -= 1
        handle = store.stack.items[store.stack.size].handle & ~1
        if not value_of.is_first_visit(handle, visit):
            continue
        kind = kind_of(store, handle)
        truth = kind <= GLOBAL and value_of.holds(handle)
        if kind == AND or kind == OR:
            for at in reversed(range(count_in(store, handle))):
                if value_of.holds(input_of(store, handle, at)) == truth:
                    push(&store.stack, input_of(store, handle, at), 0)
        elif kind == INEQUALITY or kind == EQUALITY and not truth:
            is_high = value_of.total(handle) >= from_number(store, constant_of(store, handle))
            for at in reversed(range(count_in(store, handle))):
                term = input_of(store, handle, at)
                if is_off_its_end(value_of, term, is_negative(store, factor_of(store, handle, at)) != is_high):
                    push(&store.stack, term, 0)
        elif kind == GLOBAL and (parts := record_of(store, handle).deciding_parts(value_of)) is not None:
            for part in reversed(parts):
                term = handle_of(store, part) if isinstance(part, Node) else TRUE
                push(&store.stack, term, 0)
            value_of.make_room()
        else:
            add_slots(value_of, handle, slots)
    return slots if len(slots) < 2 or len(slots) == 2 and slots[0] != slots[1] else list(dict.fromkeys(slots))


cdef bint is_off_its_end(Evaluation value_of, int term, bint should_fall) except -1:
    """Whether it could lower a sum that is high, or raise one that is low."""
    cdef Number end = value_of.store.entries[term >> 1].low if should_fall else value_of.store.entries[term >> 1].high
    return value_of.exact(term) != from_number(value_of.store, end)


cdef int add_slots(Evaluation value_of, int handle, list slots) except -1:
    """Of all the variables under a node."""
    cdef Store store = value_of.store
    cdef int at, base = store.stack.size
    cdef unsigned int visit = value_of.new_visit()
    cdef list found = []
    push(&store.stack, handle, 0)
    while store.stack.size > base:
        store.stack.size -= 1
        handle = store.stack.items[store.stack.size].handle
        if value_of.known[handle >> 1].listed != visit:
            value_of.known[handle >> 1].listed = visit
            if kind_of(store, handle) in (FLAG, VARIABLE):
                found.append(store.entries[handle >> 1].first)
            for at in range(count_in(store, handle)):
                push(&store.stack, input_of(store, handle, at), 0)
    found.reverse()
    slots += found
    return 0
