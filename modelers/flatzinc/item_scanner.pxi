# Declarations, constraints and the solve item. An error is at the line where its item starts.

cdef enum:
    CHECK_EVERY = 4096  # items between looks at the clock


cdef struct Notes:
    bint is_output, is_introduced
    int defined


@cython.final
cdef class ItemScanner(Tokens):
    cdef Symbols called  # the predicates that the file uses; the value of each is its number
    cdef int item_line
    cdef int64_t item_start
    cdef list shape  # as the last annotations gave it

    cdef int read(self) except -1:
        cdef int count = 0
        self.called, self.item_line = Symbols(self.items.content), 1
        try:
            if len(self.items.content) > (most := self.items.switches.max_ground_size) and self.items.content.count(b";") > most:
                raise Error(f"the number of items is {self.items.switches.refusal('max_ground_size')}")
            while self.peek():
                self.item_line, self.item_start, count = self.line, self.at, count + 1
                if not count % CHECK_EVERY:
                    checkpoint()
                self.item()
            if not self.items.solve_line:
                raise Error("there is no solve item: the file may be cut short")
        except Error as error:
            is_cut_short = count and strchr(self.text + self.item_start, b";") is NULL
            message = "this item has no ';' at its end: the file may be cut short" if is_cut_short else error.message
            raise Error(message, None, self.item_line) from None
        return 0

    cdef int item(self) except -1:
        if self.items.solve_line:
            raise Error("the solve item must be the last")
        if self.takes_word(b"constraint"):
            return self.constraint()
        if self.takes_word(b"solve"):
            return self.solve()
        if not self.takes_word(b"predicate"):
            return self.declaration()
        if not (self.word() and self.takes(b"(") and self.skip_until(b")") and self.takes(b";")):
            raise Error("expected 'predicate NAME(PARAMETERS);'")
        return 0

    cdef int constraint(self) except -1:
        cdef int64_t base = self.stack.size
        if not self.word() or self.peek() != b"(":
            raise Error("expected 'constraint NAME(ARGUMENTS);': a MiniZinc model has to be flattened first")
        cdef int known = self.called.size, name = self.called.find(self.start, self.length, True)
        if name == known:
            if "float" in (word := self.last_word()):
                raise Error(f"'{word}' is on floats, which gmaxsat does not have")
            self.called.names[name].value = self.predicate(word)
        self.at += 1
        cdef Value argument
        while not self.takes(b")"):
            argument = self.value()
            append(&self.stack, argument)
            if not self.takes(b",") and self.peek() != b")":
                raise Error(f"expected ',' or ')', not {self.text_from(self.at)}")
        argument = self.popped_array(base)
        return self.add_constraint(self.called.names[name].value, argument, self.notes(True).defined)

    cdef int predicate(self, str name) except -1:
        if name not in self.items.predicates:
            self.items.predicates.append(name)
        return self.items.predicates.index(name)

    cdef int add_constraint(self, int predicate, Value arguments, int defined) except -1:
        cdef Items items = self.items
        if items.constraint_count == items.constraint_room:
            items.constraints = <ConstraintItem*>grown(items.constraints, &items.constraint_room, sizeof(ConstraintItem))
        items.constraints[items.constraint_count] = ConstraintItem(payload_of(arguments), predicate, self.item_line, defined)
        items.constraint_count += 1
        return 0

    cdef int imply(self, str predicate, Value first, Value second, int defined) except -1:
        """A constraint that a declaration stands for."""
        append(&self.stack, first)
        append(&self.stack, second)
        return self.add_constraint(self.predicate(predicate), self.popped_array(self.stack.size - 2), defined)

    cdef Notes notes(self, bint ends_item) except *:
        """Most annotations are passed over, but an item that lacks its ';' must not hide in them."""
        cdef Notes found = Notes(False, False, -1)
        cdef int64_t first = self.at
        cdef int name
        cdef bint is_sound = True, is_definition, is_shape
        self.shape = None
        while is_sound and self.takes_twice(b":"):
            is_sound = self.word()
            found.is_output |= self.word_is(b"output_var")
            found.is_introduced |= self.word_is(b"var_is_introduced")
            is_definition, is_shape = self.word_is(b"defines_var"), self.word_is(b"output_array")
            if not self.takes(b"("):
                continue
            if is_definition and self.word() and self.peek() == b")":
                name = self.items.symbols.find(self.start, self.length, False)
                if name >= 0 and tag_of(self.items.symbols.names[name].value) == DECLARED:
                    found.defined = payload_of(self.items.symbols.names[name].value)
            elif is_shape and self.takes(b"["):
                self.shape = []
                while not self.takes(b"]"):
                    self.shape.append(self.set())
                    self.takes(b",")
            is_sound &= self.skip_until(b")")
        if not is_sound or not (self.takes(b";") if ends_item else self.peek() in b";="):
            raise Error(f"expected annotations and then ';', not {self.text_from(first)}")
        return found

    cdef int declaration(self) except -1:
        cdef Items items = self.items
        cdef bint is_array = self.takes_word(b"array"), is_sound = True
        cdef Value domain = NOTHING, value = NOTHING
        places = None
        if is_array and (is_sound := self.takes(b"[")):
            places = self.set()
            is_sound = self.takes(b"]") and self.takes_word(b"of")
        cdef bint is_variable = self.takes_word(b"var"), is_set = self.takes_word(b"set"), is_bool = self.takes_word(b"bool")
        cdef bint is_float = self.takes_word(b"float") or self.is_at_float()
        if is_set or is_float:
            is_sound &= self.skip_until(b":")
        else:
            if not is_bool and not self.takes_word(b"int") and (is_sound := is_sound and self.is_at_set()):
                domain = self.set_of(self.set())
            is_sound &= self.takes(b":")
        if not is_sound or not self.word() or is_digit(self.text[self.start]):
            raise Error(f"expected a declaration, a constraint or 'solve', not {self.text_from(self.item_start)}")
        cdef int64_t start = self.start
        cdef int length = self.length
        cdef bint is_known = items.symbols.find(start, length, False) >= 0 or self.word_is(b"true") or self.word_is(b"false")
        cdef Notes notes = self.notes(False)
        cdef bint is_given = self.takes(b"=")
        self.start, self.length = start, length
        if is_known:
            raise Error(f"the name '{self.last_word()}' is repeated")
        if is_float:
            raise Error(f"'{self.last_word()}' is a float, which gmaxsat does not have")
        if is_variable and is_set and (not is_array or places):
            raise Error(f"'{self.last_word()}' is a set variable, which gmaxsat does not have")
        if not is_given and (is_array or not is_variable):
            raise Error(f"'{self.last_word()}' has no value")
        if is_set and is_array and not is_variable:
            is_sound = self.skip_until(b";")
        else:
            if is_given:
                value = self.set_of(self.set()) if is_set and not is_array else self.value()
            is_sound = self.takes(b";")
        if not is_sound:
            raise Error(f"expected ';', not {self.text_from(self.at)}")
        self.start, self.length = start, length
        cdef int name = items.symbols.find(start, length, True)
        if is_array and (is_variable or not is_set):
            self.add_array(value, places, domain, is_bool, notes)
        elif is_variable:
            value = self.add_variable(name, value, domain, is_bool, notes)
        elif not is_set and tag_of(value) not in (INTEGER, WIDE_INTEGER, TRUTH_VALUE):
            raise Error(f"'{self.last_word()}' must be given a constant")
        items.symbols.names[name].value = value
        return 0

    cdef bint is_at_set(self) except -1:
        cdef char letter = self.peek()
        if is_digit(letter) or letter in b"{-+":
            return True
        self.word()
        self.at = self.start
        return self.items.symbols.find(self.start, self.length, False) >= 0

    cdef Value add_variable(self, int name, Value given, Value domain, bint is_bool, Notes notes) except? -1:
        cdef Items items = self.items
        cdef Value made = tagged(items.variable_count, DECLARED)
        if items.variable_count == items.variable_room:
            items.variables = <VariableItem*>grown(items.variables, &items.variable_room, sizeof(VariableItem))
        items.variables[items.variable_count] = VariableItem(name, self.item_line, -1 if domain == NOTHING else payload_of(domain), is_bool)
        items.variable_count += 1
        if notes.is_output:
            append(&self.stack, made)
            items.outputs.append(Output(self.last_word(), None, self.popped_array(self.stack.size - 1), is_bool))
        if given != NOTHING:
            self.imply("bool_eq" if is_bool else "int_eq", given, made, payload_of(made))
        return made

    cdef int add_array(self, Value array, places, Value domain, bint is_bool, Notes notes) except -1:
        cdef Items items = self.items
        cdef int64_t at
        name = self.last_word()
        if tag_of(array) != ARRAY or places != range(1, length_of(items, array) + 1):
            raise Error(f"'{name}' must be given as many values as it has places, which count from 1")
        if self.shape is not None:
            if {range} != set(map(type, self.shape)) or prod(map(count_of, self.shape)) != length_of(items, array):
                raise Error(f"the output shape of '{name}' does not fit its {length_of(items, array)} values")
            items.outputs.append(Output(name, self.shape, array, is_bool))
        elif not notes.is_introduced:
            items.arrays[name] = array
        for at in range(length_of(items, array) if domain != NOTHING else 0):
            self.imply("set_in", member_of(items, array, at), domain, -1)
        return 0

    cdef int solve(self) except -1:
        cdef Items items = self.items
        while self.takes_twice(b":"):
            items.annotations.append(self.annotation(items.switches.max_depth))
        items.solve_line, items.sign = self.item_line, -1 if self.takes_word(b"maximize") else 1
        cdef bint has_goal = items.sign < 0 or self.takes_word(b"minimize")
        if has_goal and self.peek() not in b";[{":
            items.goal = self.single()
            if tag_of(items.goal) in (ARRAY, SET, NOTHING):
                raise Error("the objective must be a variable or a number")
        if not (items.goal != NOTHING or not has_goal and self.takes_word(b"satisfy")) or not self.takes(b";"):
            raise Error("expected 'solve satisfy;', 'solve minimize NAME;' or 'solve maximize NAME;'")
        return 0

    cdef object annotation(self, int64_t depth):
        """A search's, with the variables that it names."""
        cdef char letter = self.peek()
        cdef int64_t first = self.at
        if depth < 0:
            raise Error(f"the nesting of this annotation is {self.items.switches.refusal('max_depth')}")
        if self.takes(b"["):
            return self.annotations(b"]", depth)
        if self.takes(b'"') and self.skip_string():
            return self.text[first + 1 : self.at - 1].decode("utf-8", "replace")
        if self.is_at_float():
            while is_in_word(self.text[self.at]) or self.text[self.at] in b".+-":
                self.at += 1
            return self.text[first : self.at].decode("utf-8", "replace")
        if not is_digit(letter) and self.word():
            name = self.last_word()
            if self.takes(b"("):
                return Annotation(name, self.annotations(b")", depth))
            if name not in ("true", "false") and self.items.symbols.find(self.start, self.length, False) < 0:
                return name
            self.line -= self.text[first : self.at].count(b"\n")
            self.at = first
        return self.items.in_python(self.value())

    cdef tuple annotations(self, char closing, int64_t depth):
        found = []
        while not self.takes(closing):
            found.append(self.annotation(min(depth, 1000) - 1))
            if not self.takes(b",") and self.peek() != closing:
                raise Error(f"expected annotations and then ';', not {self.text_from(self.at)}")
        return tuple(found)
