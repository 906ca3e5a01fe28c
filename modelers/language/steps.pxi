# The steps for expressions without loops.

cdef enum:
    IN = BELOW + 1
    NOT_IN

RELATIONS = {"==": EQUAL, "!=": UNEQUAL, ">=": AT_LEAST, ">": ABOVE, "<=": AT_MOST, "<": BELOW, "in": IN, "not in": NOT_IN}


@cython.final
cdef class Cell:
    cdef readonly object value
    cdef int64_t changes
    cdef public int reads

    def __deepcopy__(self, memo):
        return self

    cdef inline int set(self, value) except -1:
        self.value = value
        self.changes += 1
        return 0


cdef class Step:
    cdef public frozenset cells
    cdef object at, general

    def __call__(self):
        return self.run()

    def __deepcopy__(self, memo):
        return self

    cdef object run(self):
        raise NotImplementedError

    cdef object generally(self, arguments):
        try:
            return self.general(*arguments)
        except Error as error:
            raise located(error, self.at) from None


cdef frozenset cells_of(steps):
    return frozenset().union(*[(<Step?>step).cells for step in steps])


cdef inline list values_of(list steps):
    return [(<Step>step).run() for step in steps]


@cython.final
cdef class Constant(Step):
    cdef object value

    def __init__(self, value):
        self.value, self.cells = value, frozenset()

    cdef object run(self):
        return self.value


@cython.final
cdef class Read(Step):
    cdef Cell cell

    def __init__(self, Cell cell):
        self.cell, self.cells = cell, frozenset((cell,))

    cdef object run(self):
        return self.cell.value


@cython.final
cdef class Kept(Step):
    cdef Step inner
    cdef Meter meter
    cdef tuple watched
    cdef object value
    cdef int64_t changes, units

    def __init__(self, Step inner, Meter meter):
        self.inner, self.meter, self.cells, self.watched, self.changes = inner, meter, inner.cells, tuple(inner.cells), -1

    cdef object run(self):
        cdef int64_t changes = 0, spent = self.meter.spent
        for cell in self.watched:
            changes += (<Cell>cell).changes
        if changes == self.changes:
            self.meter.pay(self.units)
            return self.value
        self.value, self.changes = self.inner.run(), changes
        # Each use of an expression on variables is encoded again, so it still counts towards the model's size.
        self.units = self.meter.spent - spent if self.meter.spent > spent and store_in(self.value) is not None else 0
        return self.value


cdef class Apply(Step):
    cdef list parts

    def __init__(self, general, parts, at):
        self.general, self.parts, self.at, self.cells = general, list(parts), at, cells_of(parts)

    cdef object run(self):
        return self.generally(values_of(self.parts))


@cython.final
cdef class Listing(Step):
    cdef list parts
    cdef Meter meter

    def __init__(self, parts, Meter meter):
        self.parts, self.meter, self.cells = list(parts), meter, cells_of(parts)

    cdef object run(self):
        return self.meter.listed(tuple(values_of(self.parts)))


@cython.final
cdef class Whole(Apply):
    cdef object run(self):
        value = (<Step>self.parts[0]).run()
        return value if type(value) is int else self.generally((value,))


@cython.final
cdef class Interval(Apply):
    cdef object run(self):
        low, high = (<Step>self.parts[0]).run(), (<Step>self.parts[1]).run()
        return range(low, high + 1) if type(low) is int and type(high) is int else self.generally((low, high))


@cython.final
cdef class Index(Apply):
    cdef object run(self):
        cdef Py_ssize_t at, count = len(self.parts) - 1
        cdef int64_t position
        target = (<Step>self.parts[0]).run()
        if count == 1:
            index = (<Step>self.parts[1]).run()
            if type(target) is tuple and read_word(index, &position) and 0 <= position < len(<tuple>target):
                return (<tuple>target)[position]
            if type(target) is Record and type(index) is str and (found := (<dict>target).get(index)) is not None:
                return found
            key = (index,)
        elif count == 2:
            key = ((<Step>self.parts[1]).run(), (<Step>self.parts[2]).run())
        else:
            key = tuple([(<Step>self.parts[at]).run() for at in range(1, count + 1)])
        if type(target) is Array:
            if (found := (<Array>target).find(<tuple>index if count == 1 and type(index) is tuple else key)) is not None:
                return found
        elif count > 1:
            found = target
            for index in key:
                if not (type(found) is tuple and read_word(index, &position) and 0 <= position < len(<tuple>found)):
                    break
                found = (<tuple>found)[position]
            else:
                return found
        return self.generally((target, key))


@cython.final
cdef class Field(Apply):
    cdef object run(self):
        record = (<Step>self.parts[0]).run()
        if type(record) is Record and (found := (<dict>record).get((<Constant>self.parts[1]).value)) is not None:
            return found
        return self.generally((record,))


cdef inline bint are_numbers(values) except -1:
    for value in values:
        if type(value) is not int and not is_number(value):
            return False
    return True


cdef inline bint are_conditions(values) except -1:
    for value in values:
        if type(value) is not bool and not isinstance(value, Condition):
            return False
    return True


@cython.final
cdef class Add(Apply):
    cdef tuple signs

    def __init__(self, general, parts, at, signs):
        Apply.__init__(self, general, parts, at)
        self.signs = tuple(signs)

    cdef object run(self):
        cdef int64_t a, b
        if len(self.parts) == 2:
            left, right = (<Step>self.parts[0]).run(), (<Step>self.parts[1]).run()
            if read_word(left, &a) and read_word(right, &b):
                return <int>self.signs[0] * a + <int>self.signs[1] * b
            values = (left, right)
        else:
            values = tuple(values_of(self.parts))
        return total_of(values, self.signs) if are_numbers(values) else self.generally(values)


@cython.final
cdef class Multiply(Apply):
    cdef bytes symbols

    def __init__(self, general, parts, at, symbols):
        Apply.__init__(self, general, parts, at)
        self.symbols = "".join([symbol[0] for symbol in symbols]).encode()

    cdef object run(self):
        cdef Py_ssize_t at
        if len(self.parts) == 2:
            return self.applied(0, (<Step>self.parts[0]).run(), (<Step>self.parts[1]).run())
        cdef list values = values_of(self.parts)
        result = values[0]
        for at in range(1, len(values)):
            result = self.applied(at - 1, result, values[at])
        return result

    cdef object applied(self, Py_ssize_t at, left, right):
        cdef char symbol = (<const char*>self.symbols)[at]
        cdef int64_t a, b
        cdef bint is_left_small = read_word(left, &a) and is_half_word(a)
        cdef bint is_right_small = read_word(right, &b) and is_half_word(b)
        if is_left_small and is_right_small and (symbol == b"*" or symbol != b"?" and a >= 0 and b > 0):
            return a * b if symbol == b"*" else a // b if symbol == b"/" else a % b
        if symbol == b"*" and is_left_small and is_narrow(right):
            return times(right, left)
        if symbol == b"*" and is_right_small and is_narrow(left):
            return times(left, right)
        return self.generally((at, left, right))


cdef inline bint is_narrow(value) except -1:
    """Whether it is a node whose multiples need no check of their digits."""
    if isinstance(value, Condition):
        return True
    return type(value) is Variable and domain_of((<Node>value).store, (<Node>value).handle).is_dense


@cython.final
cdef class Compare(Apply):
    cdef bytes relations
    cdef Meter meter

    def __init__(self, general, parts, at, symbols, Meter meter):
        Apply.__init__(self, general, parts, at)
        self.relations, self.meter = bytes([RELATIONS[symbol] for symbol in symbols]), meter

    cdef object run(self):
        cdef Py_ssize_t at, links = len(self.parts) - 1
        cdef list conditions = None if links == 1 else []
        left = (<Step>self.parts[0]).run()
        for at in range(links):
            right = (<Step>self.parts[at + 1]).run()
            if (condition := self.plainly(left, right, (<const char*>self.relations)[at])) is None:
                condition = self.generally((at, left, right))
            if condition is False or links == 1:
                return condition
            conditions.append(condition)
            left = right
        return joined(AND, conditions)

    cdef object plainly(self, left, right, int relation):
        """None unless the values are plain, and nothing about them could call for a warning."""
        cdef int64_t a, b
        if relation >= IN:
            found = among(left, right)
            return found if found is None or relation == IN else negation(found)
        if read_word(left, &a) and read_word(right, &b):
            return a == b if relation == EQUAL else a != b if relation == UNEQUAL else (
                a >= b if relation == AT_LEAST else a > b if relation == ABOVE else a <= b if relation == AT_MOST else a < b
            )
        if relation <= UNEQUAL:
            if type(left) is Variable and (type(right) is str or type(right) is int):
                atom = has_value(left, right)
                return None if type(atom) is bool else atom if relation == EQUAL else negation(atom)
            if type(left) is str and type(right) is str:
                if self.meter.fold(left) is not self.meter.fold(right):
                    return relation == UNEQUAL
                return relation == EQUAL if left == right else None
            if isinstance(left, (Condition, bool)) and isinstance(right, (Condition, bool)):
                return None
        return compared(left, right, relation) if is_number(left) and is_number(right) else None


cdef object among(value, options):
    if type(options) is range:
        return value in options if type(value) is int else None
    if type(options) is not tuple:
        return options.holds(value) or None if type(value) is int and isinstance(options, Varying) else None
    if type(value) is tuple:
        return in_table(<tuple>value, <tuple>options)
    for option in <tuple>options:
        if type(option) is not str and type(option) is not int:
            return None
    if type(value) is str or type(value) is int:
        return value in <tuple>options
    if type(value) is not Variable:
        return None
    cdef list atoms = [has_value(value, option) for option in <tuple>options]
    for atom in atoms:
        if atom is False:
            return None
    return joined(OR, atoms)


cdef object in_table(tuple variables, tuple rows):
    """Of variables that can take each value in their columns."""
    cdef Py_ssize_t at
    for variable in variables:
        if type(variable) is not Variable:
            return None
    for row in rows:
        if type(row) is not tuple or len(<tuple>row) != len(variables):
            return None
        for at in range(len(variables)):
            if type(cell := (<tuple>row)[at]) not in (str, int) or variables[at].position(cell) is None:
                return None
    return TableRule(variables, rows) if variables and rows else None


@cython.final
cdef class Test(Step):
    cdef Step inner
    cdef bint is_denied

    def __init__(self, Step inner, at, bint is_denied=False):
        self.inner, self.at, self.is_denied, self.general, self.cells = inner, at, is_denied, checked_condition, inner.cells

    cdef object run(self):
        value = self.inner.run()
        if type(value) is not bool and not isinstance(value, Condition):
            value = self.generally((value,))
        return negation(value) if self.is_denied else value


def checked_condition(value):
    return as_condition(value)


@cython.final
cdef class Junction(Step):
    cdef list parts
    cdef bint is_any

    def __init__(self, parts, bint is_any):
        self.parts, self.is_any, self.cells = list(parts), is_any, cells_of(parts)

    cdef object run(self):
        cdef list conditions = []
        for part in self.parts:
            if type(condition := (<Step>part).run()) is not bool:
                conditions.append(condition)
            elif (condition is True) == self.is_any:
                return condition
        return conditions[0] if len(conditions) == 1 else joined(OR if self.is_any else AND, conditions)


@cython.final
cdef class Choose(Apply):
    cdef object run(self):
        if type(condition := (<Step>self.parts[0]).run()) is bool:
            return (<Step>self.parts[1 if condition is True else 2]).run()
        return self.generally((condition, (<Step>self.parts[1]).run(), (<Step>self.parts[2]).run()))


FOLDS = ("all", "any", "count", "sum")


@cython.final
cdef class Fold(Apply):
    cdef int kind
    cdef Meter meter

    def __init__(self, general, parts, at, name, Meter meter):
        Apply.__init__(self, general, parts, at)
        self.kind, self.meter = {"all": AND, "any": OR, "count": INEQUALITY, "sum": SUM}[name], meter

    cdef object run(self):
        given = (<Step>self.parts[0]).run()
        items = (<Array>given).members() if type(given) is Array else given
        if type(items) is not tuple or not (are_numbers(items) if self.kind == SUM else are_conditions(items)):
            return self.generally((given,))
        self.meter.pay(len(<tuple>items))
        return joined(self.kind, items) if self.kind == AND or self.kind == OR else total_of(items, None)


@cython.final
cdef class Call(Apply):
    cdef list parameters
    cdef Step body
    cdef dict results
    cdef Meter meter

    def __init__(self, function, parts, at, Meter meter):
        Apply.__init__(self, None, parts, at)
        self.parameters, self.body, self.results = function[:3]
        self.meter = meter

    cdef object run(self):
        cdef tuple arguments = tuple(values_of(self.parts))
        cdef bint is_plain = True
        for argument in arguments:
            is_plain &= type(argument) is int or type(argument) is str
        # Python takes true for 1, so other arguments are kept with their types.
        key = arguments if is_plain else (arguments, tuple([type(argument) for argument in arguments]))
        known = self.results.get(key)
        if known is None or not (is_plain or are_identical(known[0], arguments)):
            try:
                self.meter.pay(1)
                for cell, argument in zip(self.parameters, arguments):
                    (<Cell>cell).set(argument)
                result = self.body.run()
                if isinstance(result, (tuple, dict)):
                    (<object>self.meter).admit(result)
            except Error as error:
                raise located(error, self.at) from None
            known = self.results[key] = (arguments, result)
        return (<tuple>known)[1]


cdef bint are_identical(tuple known, tuple given) except -1:
    """Equal quantities may be spelt in different ways, and each prints as it was written."""
    for a, b in zip(known, given):
        if a is not b and not (str.__eq__(a, b) if isinstance(a, str) else is_identical(a, b)):
            return False
    return True
