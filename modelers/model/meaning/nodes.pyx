# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Ground expressions as Python sees them. nodes.pyi says what each kind is.

Most are views: a store and a handle, made when someone looks and then dropped. A subclass written in Python is a
record. It holds its parts itself, and enters the store once another node or a rule has it as an input.
"""

cimport cython
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from ....core.store.store cimport *

from fractions import Fraction

cdef enum:
    NOT_STORED = -1
    MOST_NESTED = 2000  # records, or nodes of another store, that are entered in one go


cdef class Node(Modelled):
    def __init__(self, *parts):
        self.given, self.handle, self.store = parts, NOT_STORED, store_in(parts)
        self.known_hash = hash((type(self), parts))

    def __hash__(self):
        if self.given is None:
            return self.handle
        if not self.known_hash:
            self.known_hash = hash((type(self), self.given))
        return self.known_hash

    def __eq__(self, other):
        if self is other or type(other) is not type(self):
            return self is other
        if self.given is None:
            return self.handle == (<Node>other).handle and self.store is (<Node>other).store
        return hash(self) == hash(other) and self.given == (<Node>other).given

    def __reduce__(self):
        ends = (self.low, self.high) if isinstance(self, Term) and self.given is not None else None
        return blank, (type(self), self.handle), (self.store, self.given, ends, getattr(self, "currency", None))

    def __setstate__(self, state):
        self.store, self.given, ends, currency = state
        if ends:
            self.low, self.high = ends
        if self.given is not None and hasattr(type(self), "currency"):
            self.currency = currency

    @property
    def parts(self):
        if self.given is not None:
            return self.given
        cdef Store store = self.store
        cdef int at, handle = self.handle, kind = kind_of(store, handle)
        if handle & 1:
            return (view(store, handle ^ 1),)
        if kind in (INEQUALITY, EQUALITY):
            terms = terms_in(store, store.addends.items + store.entries[handle >> 1].first, count_in(store, handle))
            return terms, from_number(store, constant_of(store, handle))
        inputs = tuple([view(store, input_of(store, handle, at)) for at in range(count_in(store, handle))])
        if kind not in (IS, REACHES):
            return inputs
        constant = from_number(store, constant_of(store, handle))
        return inputs[0], constant if is_number(inputs[0]) else inputs[0].values[constant]


def blank(kind, int handle):
    cdef Node node = kind.__new__(kind)
    node.handle = handle
    return node


cdef class Condition(Node):
    low, high = 0, 1


cdef class Flag(Condition):
    values = (False, True)

    @property
    def name(self):
        return name_of(self)


cdef class Not(Condition):
    pass


cdef class And(Condition):
    pass


cdef class Or(Condition):
    pass


cdef class Is(Condition):
    pass


cdef class Reaches(Condition):
    pass


cdef class Comparison(Condition):
    @property
    def relation(self):
        cdef int kind = kind_of(self.store, self.handle)
        return ">=" if kind == INEQUALITY else "==" if kind == EQUALITY else "<->" if kind == IFF else "same"


cdef class Term(Node):
    @property
    def low(self):
        return self.least

    @low.setter
    def low(self, value):
        self.least = value

    @property
    def high(self):
        return self.most

    @high.setter
    def high(self, value):
        self.most = value

    def possible(self):
        return range(self.least, self.most + 1)


cdef class Variable(Term):
    @property
    def name(self):
        return name_of(self)

    @property
    def values(self):
        return domain_of(self.store, self.handle).values

    @property
    def positions(self):
        return domain_of(self.store, self.handle).positions

    @property
    def is_numeric(self):
        return domain_of(self.store, self.handle).is_numeric

    @property
    def low(self):
        if not self.is_numeric:
            raise AttributeError("a symbolic variable has no bounds")
        return self.values[0]

    @property
    def high(self):
        return from_number(self.store, self.store.entries[self.handle >> 1].high) if self.is_numeric else self.low

    def possible(self):
        return self.values

    def position(self, value):
        return domain_of(self.store, self.handle).position(value)


cdef class Linear(Node):
    def __dealloc__(self):
        if self.items != &self.only:
            free(self.items)

    def __hash__(self):
        return hash((self.constant, self.packed()))

    def __eq__(self, other):
        if type(other) is not Linear or self.store is not (<Linear>other).store:
            return False
        return self.constant == (<Linear>other).constant and self.packed() == other.packed()

    def __reduce__(self):
        return blank, (Linear, self.handle), (self.store, self.constant, self.packed())

    def __setstate__(self, state):
        self.store, self.constant, addends = state
        fill(self, <const Addend*><const char*>addends, len(addends) // sizeof(Addend))

    def packed(self):
        return (<char*>self.items)[: self.count * sizeof(Addend)]

    @property
    def parts(self):
        return terms_in(self.store, self.items, self.count), from_number(self.store, self.constant)

    @property
    def size(self):
        return self.count

    @property
    def scale(self):
        cdef int base = self.store.stack.size
        push_number(self.store, self, 1)
        scale = from_number(self.store, self.store.make_whole(base, 1))
        self.store.stack.size = base
        return scale

    @property
    def low(self):
        return end_of(self, 0)

    @property
    def high(self):
        return end_of(self, 1)


cdef object end_of(Linear total, int which):
    cdef Number[2] ends = [total.constant, total.constant]
    total.store.span(total.items, total.count, ends)
    return from_number(total.store, ends[which])


cdef int fill(Linear total, const Addend* items, int count) except -1:
    total.items = &total.only if count == 1 else <Addend*>malloc(count * sizeof(Addend))
    if total.items is NULL:
        raise MemoryError
    memcpy(total.items, items, count * sizeof(Addend))
    total.count = count
    return 0


cdef tuple terms_in(Store store, const Addend* items, int count):
    return tuple([(view(store, items[at].handle), from_number(store, items[at].factor)) for at in range(count)])


cdef str name_of(Node variable):
    return variable.store.variables.name_at(variable.handle)


cpdef Store store_in(value):
    """That of its first node."""
    if isinstance(value, Node):
        return (<Node>value).store
    for item in <tuple>value if type(value) is tuple else ():
        if type(item) is not int and (store := store_in(item)) is not None:
            return store
    return None


cpdef object view(Store store, int handle):
    cdef Node node
    cdef int kind = kind_of(store, handle)
    if kind == TRUTH:
        return handle == TRUE
    if handle & 1:
        node = Not.__new__(Not)
    elif kind == VARIABLE:
        node = Variable.__new__(Variable)
    elif kind == FLAG:
        node = Flag.__new__(Flag)
    elif kind == IS:
        node = Is.__new__(Is)
    elif kind == AND:
        node = And.__new__(And)
    elif kind == OR:
        node = Or.__new__(Or)
    elif kind == REACHES:
        node = Reaches.__new__(Reaches)
    elif kind == SUM:
        if not count_in(store, handle):
            return from_number(store, constant_of(store, handle))
        node = Linear.__new__(Linear)
        fill(<Linear>node, store.addends.items + store.entries[handle >> 1].first, count_in(store, handle))
        (<Linear>node).constant = constant_of(store, handle)
    elif kind in (GLOBAL, TERM):
        return record_of(store, handle)
    else:
        node = Comparison.__new__(Comparison)
    node.store, node.handle = store, handle
    return node


cdef object popped_sum(Store store, int base, Number constant):
    """Of collected addends: a number, a term or a `Linear`. It is never a bare condition, so it prints as a number."""
    cdef int count = store.stack.size - base
    cdef const Addend* items = store.stack.items + base
    store.stack.size = base
    if not count:
        return from_number(store, constant)
    if count == 1 and not constant and items.factor == 1 and kind_of(store, items.handle) > GLOBAL:
        return view(store, items.handle)
    cdef Linear total = Linear.__new__(Linear)
    total.store, total.handle, total.constant = store, NOT_STORED, constant
    fill(total, items, count)
    return total


cdef bint is_number(value) except -1:
    """Whether it can stand in a sum."""
    if type(value) is int:
        return True
    if type(value) is Variable:
        return domain_of((<Node>value).store, (<Node>value).handle).is_numeric
    if isinstance(value, Node):
        return type(value) is Linear or isinstance(value, (Condition, Term))
    return type(value) is bool or type(value) is Fraction


cdef int push_number(Store store, value, Number factor) except -1:
    """Puts a multiple of it on the stack, with its constant as a multiple of TRUE."""
    cdef Linear total
    cdef int at, handle
    if type(value) is Linear:
        total = <Linear>value
        if total.store is not store:
            terms, constant = total.parts
            for node, own in (*terms, (True, constant)):
                push_number(store, node, multiplied(store, factor, to_number(store, own)))
            return 0
        for at in range(total.count):
            push(&store.stack, total.items[at].handle, multiplied(store, total.items[at].factor, factor))
        return push(&store.stack, TRUE, multiplied(store, total.constant, factor)) if total.constant else 0
    if isinstance(value, Node):
        handle = handle_of(store, value)
        return push(&store.stack, handle, factor)
    return push(&store.stack, TRUE, multiplied(store, to_number(store, value), factor))


cdef int handle_of(Store store, value) except -1:
    """Of a truth, a number or a node. It is put into this store if it is not there yet."""
    if isinstance(value, Node) and (<Node>value).store is store and (<Node>value).handle != NOT_STORED:
        return (<Node>value).handle
    if type(value) is bool:
        return TRUE if value else FALSE
    return Entering(store).handle(value)


@cython.final
cdef class Entering:
    """A variable of another store, such as an earlier reading of the same file, stands for its namesake."""

    cdef Store store
    cdef dict adopted
    cdef int depth

    def __cinit__(self, Store store):
        self.store = store

    cdef int handle(self, value) except -1:
        cdef Store store = self.store
        cdef int base = store.stack.size
        if type(value) is Linear or not isinstance(value, Node):
            push_number(store, value, 1)
            return store.sum(base, store.collect(base))
        cdef Node node = <Node>value
        if node.store is store and node.handle != NOT_STORED:
            return node.handle
        if node.given is None:
            return self.copied(node.store, node.handle)
        self.descend()
        parts = self.entered(node.given)
        self.depth -= 1
        if parts is not node.given or node.store is not store:
            node = type(value).__new__(type(value))
            Node.__init__(node, *parts)
            node.store = store
            if isinstance(node, Term):
                node.low, node.high = value.low, value.high
        node.handle = store.record(node, TERM if isinstance(node, Term) else GLOBAL, node.low, node.high, base)
        return node.handle

    cdef int descend(self) except -1:
        self.depth += 1
        if self.depth > MOST_NESTED:
            raise RecursionError
        return 0

    cdef object entered(self, value):
        """Pushes the nodes among a record's parts. Returns the parts as nodes of this store."""
        cdef int handle
        if isinstance(value, (Condition, Term, Linear)):
            handle = self.handle(value)
            push(&self.store.stack, handle, 0)
            return value if (<Node>value).store is self.store else view(self.store, handle)
        if isinstance(value, Node):  # It picks among values that are no numbers, and has no node of its own.
            self.descend()
            parts = self.entered((<Node>value).given)
            self.depth -= 1
            return value if parts is (<Node>value).given else type(value)(*parts)
        if type(value) is not tuple or store_in(value) is None:
            return value
        items = [self.entered(item) for item in <tuple>value]
        return value if all([a is b for a, b in zip(items, <tuple>value)]) else tuple(items)

    cdef int copied(self, Store source, int handle) except -1:
        cdef Store store = self.store
        cdef int at, made, kind = kind_of(source, handle), base = store.stack.size
        if self.adopted is None:
            self.adopted = {}
        if (known := self.adopted.get(key := (id(source), handle >> 1))) is not None:
            return known ^ (handle & 1)
        self.descend()
        if kind in (FLAG, VARIABLE):
            made = store.variables.counterpart(view(source, handle & ~1))
        elif kind in (GLOBAL, TERM):
            made = self.handle(record_of(source, handle))
        else:
            for at in range(count_in(source, handle)):
                made = self.copied(source, input_of(source, handle, at))
                push(&store.stack, made, to_number(store, from_number(source, factor_of(source, handle, at))))
            made = store.node(kind, to_number(store, from_number(source, constant_of(source, handle))), base)
        self.depth -= 1
        self.adopted[key] = made
        return made ^ (handle & 1)


def whole_span(values):
    low = high = None
    for value in values:
        if type(value) is int:
            least = most = value
        elif isinstance(value, Term) and is_number(value) or type(value) is Linear and value.scale == 1:
            least, most = value.low, value.high
        else:
            return None
        low, high = least if low is None or least < low else low, most if high is None or most > high else high
    return low, high


def variables_in(value):
    names, seen, waiting = [], set(), [value]
    while waiting:
        if type(item := waiting.pop()) is tuple:
            waiting += item
        elif isinstance(item, Node) and item not in seen:
            seen.add(item)
            if type(item) is Flag or type(item) is Variable:
                names.append(item.name)
            else:
                waiting += item.parts
    return names[::-1]
