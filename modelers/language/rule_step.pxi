# A statement's rules, written straight into the book.

@cython.final
cdef class RuleWriter(Sink):
    cdef RuleBook book
    cdef Loops loops
    cdef Step body, weight, priority
    cdef object general, placed, on_many
    cdef Heading heading
    cdef int kind, place, line
    cdef int64_t many

    def __init__(self, RuleBook book, Loops loops, Step body, Step weight, Step priority):
        self.book, self.loops, self.body, self.weight, self.priority = book, loops, body, weight, priority

    def write(self, int kind, str name, int line, general, placed, on_many):
        self.kind, self.line, self.general, self.placed, self.on_many = kind, line, general, placed, on_many
        self.place = self.book.heading(name, len(self.loops.binders), False)
        self.heading, self.many = self.book.headings[self.place], on_many()
        self.heading.is_plain = False
        self.loops.run(self, 0)
        self.heading.is_plain = not self.loops.may_repeat

    cdef int take(self) except -1:
        cdef Binder binder
        try:
            body, weight, priority, defined = self.body.run(), self.weight.run(), self.priority.run(), True
            is_plain = type(body) is bool or isinstance(body, Condition) if self.kind <= SOFT_RULE else is_number(body)
            if not is_plain or type(weight) is not int and type(weight) is not Fraction:
                rule = self.general(body, weight, priority)
                body, weight, defined = rule.body, rule.weight, rule.defined
            elif self.kind > SOFT_RULE and type(body) is not Linear:
                body = times(body, 1)
            self.book.add_values(self.kind, self.place, self.line, body, weight, priority, defined)
        except Error as error:
            raise self.placed(error) from None
        for binder in self.loops.binders:
            self.heading.add_item(binder.item, binder.position)
        if self.book.size >= self.many:
            self.many = self.on_many()
        return 0
