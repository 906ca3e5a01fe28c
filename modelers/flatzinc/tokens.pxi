# The words, numbers, sets and arrays in FlatZinc's text. It ends in a zero byte, and holds no other.

cdef enum:
    MOST_PLAIN_DIGITS = 17  # They fit a value's payload.
    SHOWN = 60  # bytes of the text, in a message


cdef inline bint is_digit(char letter) noexcept:
    return b"0" <= letter <= b"9"


cdef inline bint is_in_word(unsigned char letter) noexcept:
    return 97 <= letter | 32 <= 122 or is_digit(letter) or letter == b"_" or letter >= 128


cdef class Tokens:
    cdef Items items
    cdef const char* text
    cdef int64_t at, start  # the place in hand, and that of the last word
    cdef int length, line
    cdef Values stack
    cdef dict sets  # their places among the objects

    def __init__(self, Items items):
        self.items, self.text, self.line, self.sets = items, items.content, 1, {}

    def __dealloc__(self):
        free(self.stack.items)

    @cython.final
    cdef inline char peek(self) noexcept:
        """The next letter, after any spaces and comments."""
        cdef char letter
        while True:
            letter = self.text[self.at]
            if letter == b"%":
                while self.text[self.at] and self.text[self.at] != b"\n":
                    self.at += 1
            elif letter == b" " or 9 <= letter <= 13 or 28 <= letter <= 31:
                self.line += letter == b"\n"
                self.at += 1
            else:
                return letter

    @cython.final
    cdef inline bint takes(self, char letter) noexcept:
        cdef bint is_next = self.peek() == letter
        self.at += is_next
        return is_next

    @cython.final
    cdef inline bint takes_twice(self, char letter) noexcept:
        cdef bint is_next = self.peek() == letter and self.text[self.at + 1] == letter
        self.at += 2 * is_next
        return is_next

    @cython.final
    cdef inline bint word(self) noexcept:
        self.peek()
        self.start = self.at
        while is_in_word(self.text[self.at]):
            self.at += 1
        self.length = self.at - self.start
        return self.length != 0

    @cython.final
    cdef inline bint word_is(self, const char* wanted) noexcept:
        return self.text[self.start] == wanted[0] and <size_t>self.length == strlen(wanted) and not memcmp(self.text + self.start, wanted, self.length)

    @cython.final
    cdef inline bint takes_word(self, const char* wanted) noexcept:
        if self.peek() != wanted[0]:
            return False
        if self.word() and self.word_is(wanted):
            return True
        self.at = self.start
        return False

    cdef str last_word(self):
        return self.text[self.start : self.start + self.length].decode("utf-8", "replace")

    cdef str text_from(self, int64_t start):
        """As far as the item's end, for a message."""
        cdef int64_t end = start
        while self.text[end] and self.text[end] != b";" and end < start + SHOWN:
            end += 1
        return described(self.text[start:end].decode("utf-8", "replace").strip() or ";")

    cdef bint is_at_float(self) noexcept:
        """Whether the number that starts here is one."""
        self.peek()
        cdef int64_t first = self.at + (self.text[self.at] == b"-" or self.text[self.at] == b"+"), end = first
        while is_digit(self.text[end]):
            end += 1
        if end > first and self.text[end] == b".":
            return is_digit(self.text[end + 1])
        return end > first and self.text[end] | 32 == b"e" and (is_digit(self.text[end + 1]) or self.text[end + 1] in b"+-")

    cdef Value single(self) except? -1:
        """A number, a name, or a member of an array."""
        cdef char letter = self.peek()
        cdef int64_t first = self.at, number = 0
        cdef int name
        if is_digit(letter) or letter == b"-" or letter == b"+":
            self.at += not is_digit(letter)
            while is_digit(self.text[self.at]) and self.at - first < MOST_PLAIN_DIGITS:
                number = 10 * number + self.text[self.at] - 48
                self.at += 1
            if is_digit(self.text[self.at - 1]) and not is_in_word(self.text[self.at]):
                if self.text[self.at] != b"." or not is_digit(self.text[self.at + 1]):
                    return tagged(-number if letter == b"-" else number, INTEGER)
            self.at = first
            return self.unusual_number()
        if not self.word():
            is_missing = letter == b"," or letter == b")" or letter == b"]" or letter == b";" or letter == b"}"
            raise Error("a value is missing here" if is_missing else f"expected a number or a name, not {self.text_from(first)}")
        if (name := self.items.symbols.find(self.start, self.length, False)) < 0:
            if self.word_is(b"true") or self.word_is(b"false"):
                return tagged(self.word_is(b"true"), TRUTH_VALUE)
            raise Error(f"'{self.last_word()[:60]}' is not declared")
        cdef Value place, value = self.items.symbols.names[name].value
        if not self.takes(b"["):
            return value
        array, place = self.last_word(), self.single() if is_digit(self.peek()) else NOTHING
        if tag_of(place) == NOTHING:
            raise Error(f"the index of '{array}' must be a number here")
        if not self.takes(b"]") or tag_of(value) != ARRAY or tag_of(place) != INTEGER or not 1 <= payload_of(place) <= length_of(self.items, value):
            raise Error(f"there is no {array}[{self.items.in_python(place)}]")
        return member_of(self.items, value, payload_of(place) - 1)

    cdef Value unusual_number(self) except? -1:
        cdef bint is_float = self.is_at_float()
        cdef int64_t first = self.at
        self.at += 1
        while is_in_word(self.text[self.at]) or is_float and self.text[self.at] in b".+-":
            self.at += 1
        word = self.text[first : self.at].decode("utf-8", "replace")
        if is_float:
            raise Error(f"{word[:40]} is a float, which gmaxsat does not have")
        try:
            number = int(word[:104], 0) if word.lstrip("-")[:2] in ("0x", "0o") and len(word) < 104 and word.isascii() else None
        except ValueError:
            number = None
        return self.integer(whole_number(word, self.items.switches, "a number or a name") if number is None else number)

    cdef Value integer(self, number) except? -1:
        if abs(number) < 10**<object>MOST_PLAIN_DIGITS:
            return tagged(number, INTEGER)
        self.items.objects.append(number)
        return tagged(len(self.items.objects) - 1, WIDE_INTEGER)

    cdef Value value(self) except? -1:
        self.peek()
        cdef int64_t first = self.at
        if self.takes(b"["):
            return self.listed(b"]")
        if self.takes(b"{"):
            members = self.items.in_python(self.listed(b"}"))
            self.items.members.size -= len(members) + 1
            if not {int}.issuperset(map(type, members)):
                raise Error(f"expected a set of integers, not {self.text_from(first)}")
            listed, span = frozenset(members), range(min(members, default=1), max(members, default=0) + 1)
            return self.set_of(span if span.stop - span.start == len(listed) else listed)
        cdef Value low = self.single()
        if not self.takes_twice(b"."):
            return low
        ends = self.items.in_python(low), self.items.in_python(self.single())
        if type(ends[0]) is not int or type(ends[1]) is not int:
            raise Error(f"expected a set of integers, not {self.text_from(first)}")
        return self.set_of(range(ends[0], ends[1] + 1))

    cdef Value set_of(self, members) except? -1:
        key = (members.start, members.stop) if type(members) is range else members  # All empty ranges are equal.
        if (place := self.sets.get(key)) is None:
            place = self.sets[key] = len(self.items.objects)
            self.items.objects.append(members)
        return tagged(place, SET)

    cdef object set(self):
        self.peek()
        cdef int64_t first = self.at
        cdef Value value = self.value()
        if tag_of(value) != SET:
            raise Error(f"expected a set of integers, not {self.text_from(first)}")
        return self.items.objects[payload_of(value)]

    cdef Value listed(self, char closing) except? -1:
        """The members of an array or a set, after its opening bracket."""
        cdef int64_t first = self.items.members.size
        cdef Value member
        append(&self.items.members, 0)
        while not self.takes(closing):
            member = NOTHING if self.peek() in b"[{" else self.single()
            if tag_of(member) in (ARRAY, SET, NOTHING) or self.peek() == b".":
                raise Error("an array here holds only integers, Booleans and variables")
            append(&self.items.members, member)
            if not self.takes(b",") and self.peek() != closing:
                raise Error("the brackets here do not match")
        self.items.members.items[first] = self.items.members.size - first - 1
        return tagged(first, ARRAY)

    cdef Value popped_array(self, int64_t base) except? -1:
        cdef int64_t at, first = self.items.members.size
        append(&self.items.members, self.stack.size - base)
        for at in range(base, self.stack.size):
            append(&self.items.members, self.stack.items[at])
        self.stack.size = base
        return tagged(first, ARRAY)

    cdef bint skip_string(self) noexcept:
        """After its opening quote. Whether it is closed on its line."""
        while self.text[self.at] and self.text[self.at] != b"\n" and self.text[self.at] != b'"':
            self.at += 1 + (self.text[self.at] == b"\\" and self.text[self.at + 1] != 0)
        cdef bint is_closed = self.text[self.at] == b'"'
        self.at += is_closed
        return is_closed

    cdef bint skip_until(self, char closing) noexcept:
        """Past one that stands in no round brackets. Whether there is one within the item."""
        cdef int depth = 0
        cdef char letter
        while (letter := self.peek()) != 0 and (letter != b";" or closing == b";"):
            self.at += 1
            if letter == closing and not depth:
                return True
            depth += (letter == b"(") - (letter == b")")
            if letter == b'"' and not self.skip_string():
                break
        return False
