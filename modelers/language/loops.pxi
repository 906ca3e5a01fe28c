# Binders and comprehensions.

cdef enum:
    SHORT_LOOP = 200  # rounds; a longer one is watched, so that it is refused early if it would pass the limit


@cython.final
cdef class Binder:
    cdef object at, pattern
    cdef Step source
    cdef list filters, places
    cdef bint is_independent
    cdef EqualityIndex index
    cdef object last_source, last_items
    cdef object item  # the one that it stands at
    cdef Py_ssize_t position
    cdef object entries, entries_key  # of a loop over a sequence: what it gave for each item, and under what

    def __init__(self, at, pattern, Step source, filters, bint is_independent, EqualityIndex index):
        self.at, self.pattern, self.source, self.is_independent, self.index = at, pattern, source, is_independent, index
        self.places, self.filters, self.last_source = [at for at, _ in filters], [test for _, test in filters], NO_KEY

    cdef bint passes(self) except -1:
        cdef Py_ssize_t at
        for at in range(len(self.filters)):
            if (value := (<Step>self.filters[at]).run()) is False or value is not True and not as_verdict(self.places[at], value):
                return False
        return True


cdef class Sink:
    cdef int take(self) except -1:
        raise NotImplementedError


@cython.final
cdef class Calling(Sink):
    cdef object function

    cdef int take(self) except -1:
        self.function()
        return 0


@cython.final
cdef class Loops:
    cdef list binders
    cdef Meter meter
    cdef public bint is_labelled
    cdef bint may_repeat  # Two of its bindings may have had the same labels.

    def __init__(self, binders, Meter meter):
        self.binders, self.meter = list(binders), meter

    @property
    def current(self):
        return [((<Binder>binder).item, (<Binder>binder).position) for binder in self.binders]

    @property
    def steps(self):
        return [step for binder in self.binders for step in ((<Binder>binder).source, *(<Binder>binder).filters)]

    def each(self, function):
        cdef Calling sink = Calling()
        sink.function = function
        self.run(sink, 0)

    def axes(self):
        cdef Binder binder
        found = []
        for binder in self.binders:
            if not binder.is_independent or binder.filters or type(binder.pattern) is not Cell or not (items := self.items_of(binder)):
                return None
            found.append(items)
        return found

    def expect(self, units_each=1):
        cdef Binder binder
        rounds = units_each
        for binder in self.binders:
            if not binder.is_independent or not rounds:
                break
            if isinstance(items := self.items_of(binder), Varying):
                break
            count = count_of(items)
            rounds = rounds * count if binder.index is None else max(rounds, count * units_each)
            if binder.filters:
                rounds //= units_each
                break
        (<object>self.meter).expect(rounds)

    def probe(self, random):
        cdef Binder binder
        visits, bindings = 0, 1
        for binder in self.binders:
            if isinstance(items := self.items_of(binder), Varying):
                return visits, 0
            positions = None if binder.index is None else binder.index.matches(binder, items, self.meter, True)
            if positions is None and binder.index is not None and count_of(items) >= SHORTEST_INDEXED:
                return visits, 0  # The model itself may still have an index, so nothing is known.
            count = count_of(items) if positions is None else len(positions)
            visits += (bindings := bindings * count)
            if not bindings:
                break
            chosen = random.randrange(count)
            bind(binder.pattern, items[chosen if positions is None else positions[chosen]], binder.at)
            if not binder.passes():
                return visits, 0
        return visits, bindings

    cdef int run(self, Sink sink, Py_ssize_t depth) except -1:
        if depth == len(self.binders):
            return sink.take()
        cdef Binder binder = <Binder>self.binders[depth]
        cdef Meter meter = self.meter
        cdef int64_t rounds, done, start = 0, step = 0
        cdef int watch = -1
        items = self.items_of(binder)
        if type(items) is not tuple and type(items) is not range and isinstance(items, Varying):
            return run_along(self, <Collecting?>sink, depth, items)
        positions = None if binder.index is None else binder.index.matches(binder, items, meter, False)
        if type(items) is range and not (read_word(items.start, &start) and read_word(items.stop, &done) and read_word(items.step, &step)):
            (<object>meter).expect(count_of(items))
            step = 0
        rounds = len(items if positions is None else positions)
        if rounds > SHORT_LOOP or not meter.depth:
            (<object>meter).expect(rounds)
            watch = meter.enter_loop(rounds)
        else:
            meter.pay(rounds)
        for done in range(rounds):
            if watch >= 0:
                meter.loops[watch].done = done
                meter.pay(1)
            binder.position = done if positions is None else positions[done]
            if step:
                binder.item = start + step * binder.position
            else:
                binder.item = (<tuple>items)[binder.position] if type(items) is tuple else items[binder.position]
            if type(binder.pattern) is Cell:
                (<Cell>binder.pattern).set(binder.item)
            else:
                bind(binder.pattern, binder.item, binder.at)
            if binder.passes():
                self.run(sink, depth + 1)
        if watch >= 0:
            meter.depth = watch
        return 0

    cdef object items_of(self, Binder binder):
        source = binder.source.run()
        if type(source) is range or type(source) is tuple and not self.is_labelled:
            return source
        if not self.is_labelled and isinstance(source, Varying):
            return source
        if source is not binder.last_source:
            try:
                items = to_loop_over(source)
                if self.is_labelled:
                    (<object>self.meter).expect_whole(items)
                    self.may_repeat |= not have_different_labels(items)
            except Error as error:
                raise binder.at.error(error.message).about(*error.subjects) from None
            binder.last_source, binder.last_items = source, items
        return binder.last_items


cdef bint have_different_labels(tuple items) except -1:
    """False unless that is plain to see. A record's label is its position."""
    kinds = set(map(type, items))
    if kinds == {tuple}:
        is_simple = len(set(map(len, items))) == 1 and {int}.issuperset([type(x) for item in items for x in item])
    else:
        is_simple = kinds == {int} or kinds == {str} and "," not in "".join(items)
    return kinds <= {Record} or is_simple and len(set(items)) == len(items)


def cells_in(pattern):
    return frozenset([pattern]) if type(pattern) is Cell else frozenset().union(*map(cells_in, pattern))


cdef int bind(pattern, item, at) except -1:
    if type(pattern) is Cell:
        return (<Cell>pattern).set(item)
    values = item if type(item) is tuple else as_sequence(item) if is_sequence(item) else None
    if values is None or len(values) != len(<list>pattern):
        found = described(item) if values is None else len(values)
        raise at.error(f"this pattern takes items of {len(pattern)} values, not {found}")
    for position in range(len(<list>pattern)):
        bind((<list>pattern)[position], values[position], at)
    return 0


cdef bint as_verdict(at, value) except -1:
    try:
        verdict = as_condition(value)
    except Error as error:
        raise at.error(error.message).about(*error.subjects) from None
    if type(verdict) is not bool:
        message = "this 'if' must be constant; for a condition on variables, write '->' or 'and' in the rule"
        raise located(not_constant(message, verdict), at)
    return verdict


@cython.final
cdef class Collecting(Sink):
    cdef Step element
    cdef list items
    cdef bint is_varying

    cdef int take(self) except -1:
        self.items.append(self.element.run())
        return 0


@cython.final
cdef class Comprehension(Step):
    cdef Loops loops
    cdef Step element

    def __init__(self, Loops loops, Step element, at, own_cells):
        self.loops, self.element, self.at = loops, element, at
        self.cells = cells_of([element, *loops.steps]) - frozenset(own_cells)

    cdef object run(self):
        cdef Collecting sink = Collecting.__new__(Collecting)
        sink.element, sink.items = self.element, []
        try:
            if len(self.loops.binders) > 1:
                self.loops.expect()
            self.loops.run(sink, 0)
        except Error as error:
            raise located(error, self.at) from None
        return Joined(*sink.items) if sink.is_varying else self.loops.meter.listed(tuple(sink.items))
