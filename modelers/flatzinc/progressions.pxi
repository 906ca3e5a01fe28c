# The lines along which constraints run through an array. They show its rows and columns where it has lost them.

cdef enum:
    SHORTEST_LINE = 3  # cells; any two are evenly spaced


cdef list progressions(Definitions found, list arrays):
    """For each array of variables' numbers: how many constraints span each whole line, by its stride and length."""
    cdef Items items = found.items
    cdef int constraint, at, root, base = found.stack.size
    cdef dict places = {}, cells
    cdef list counts = [Counter() for _ in arrays]
    for number, array in enumerate(arrays):
        for position, variable in enumerate(array):
            places.setdefault(variable, (number, position))
    places.pop(-1, None)
    for constraint in range(items.constraint_count if places else 0):
        found.tick()
        found.push_variables(constraint)
        cells = {}
        for at in range(base, found.stack.size if found.stack.size >= base + SHORTEST_LINE else base):
            root = found.facts[found.stack.items[at].handle].root
            if (place := places.get(found.stack.items[at].handle) or places.get(root)) is not None:
                cells.setdefault(place[0], set()).add(place[1])
        found.stack.size = base
        for number, positions in cells.items():
            if len(positions) >= SHORTEST_LINE:
                first, second = sorted(positions)[:2]
                stride, block = second - first, (second - first) * len(positions)
                is_whole = not len(arrays[number]) % block and first % block < stride
                if is_whole and positions.issuperset(range(first, first + block, stride)):
                    counts[number][stride, len(positions)] += 1
    return counts
