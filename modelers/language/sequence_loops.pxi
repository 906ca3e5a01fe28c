# Loops over a sequence or its legs. The body is run once for each item, or for each pair of them, whatever the order.

@cython.final
cdef class Tabulation:
    cdef object pattern, at
    cdef Step element
    cdef Meter meter
    cdef Loops loops  # None for a function, which has no filters and no inner loops
    cdef Py_ssize_t depth

    def __init__(self, pattern, Step element, Meter meter, at):
        self.pattern, self.element, self.meter, self.at = pattern, element, meter, at

    def __call__(self, tails, heads, bint skips_diagonal=False):
        cdef Py_ssize_t row, column
        cdef int64_t spent = self.meter.spent
        cdef list made = [], across = [None] if heads is None else list(heads)
        cdef Cell first = None, second = None
        if heads is not None and type(self.pattern) is list and list(map(type, self.pattern)) == [Cell, Cell]:
            first, second = self.pattern
        (<object>self.meter).expect(len(tails) * len(across))
        for row, tail in enumerate(tails):
            # The first round of a loop around it pays for a table that the later ones share.
            self.meter.write_off(self.meter.spent - spent + len(across))
            self.meter.pay(len(across))
            spent = self.meter.spent
            for column in range(len(across)):
                if skips_diagonal and row == column:
                    made.append(0)
                    continue
                if first is None:
                    bind(self.pattern, tail if heads is None else (tail, across[column]), self.at)
                else:
                    first.set(tail)
                    second.set(across[column])
                made.append(self.element.run() if self.loops is None else self.entry())
        return made

    cdef object entry(self):
        if not (<Binder>self.loops.binders[self.depth]).passes():
            return NOTHING
        if self.depth + 1 == len(self.loops.binders):
            return self.element.run()
        cdef Collecting sink = Collecting.__new__(Collecting)
        sink.element, sink.items = self.element, []
        self.loops.run(sink, self.depth + 1)
        return Several(sink.items)


cdef object NOTHING = Several()


cdef int run_along(Loops loops, Collecting sink, Py_ssize_t depth, items) except -1:
    cdef Binder own = loops.binders[depth], binder
    cdef Tabulation tabulate = Tabulation(own.pattern, sink.element, loops.meter, own.at)
    tabulate.loops, tabulate.depth = loops, depth
    steps, bound = [sink.element], set()
    for binder in loops.binders[depth:]:
        steps += binder.filters if binder is own else [binder.source, *binder.filters]
        bound |= cells_in(binder.pattern)
    key = items.kind, sum([(<Cell>cell).changes for cell in cells_of(steps) - bound])
    if key != own.entries_key:
        own.entries, own.entries_key = items.tabulated(tabulate), key
    sink.items.append(items.mapped(own.entries, tabulate))
    sink.is_varying = True
    return 0
