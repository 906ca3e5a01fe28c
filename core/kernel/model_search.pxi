# The search that a model's author asked for: lists of items, each with a choice of the variable and of its value.

cdef enum:  # These are in the order of strategies.py.
    INPUT_ORDER, FIRST_FAIL, ANTI_FIRST_FAIL, SMALLEST, LARGEST, WEIGHTED_DEGREE

cdef enum:
    LEAST, GREATEST, SPLIT, REVERSE_SPLIT, MEDIAN, AT_RANDOM


cdef struct Item:
    int64_t shift  # Its value is so much above its side's.
    int side  # It is -1 if the item has only the literals of its values.
    int first, end  # of those
    int list_end, variable_choice, value_choice


cdef struct Remainder:  # of an item's values
    int64_t count, least, greatest


cdef class ModelSearch(Brancher):
    cdef Item* items
    cdef int count, first_open
    cdef int* literals
    cdef int64_t* values

    def __init__(self, list strategies):
        cdef int end, at = 0, options = sum([len(item[2]) for strategy in strategies for item in strategy[0]])
        self.items = <Item*>self.zeroed(sum([len(strategy[0]) for strategy in strategies]), sizeof(Item))
        self.literals, self.values = self.ints(options), self.longs(options)
        for items, variable_choice, value_choice in strategies:
            end = self.count + len(items)
            for side, shift, own in items:
                self.items[self.count] = Item(shift, side, at, at + len(own), end, variable_choice, value_choice)
                self.count += 1
                for self.values[at], self.literals[at] in own:
                    at += 1

    cdef void backjumped(self) noexcept:
        self.first_open = 0

    cdef inline Remainder remainder(self, Bounds bounds, const Item* item) noexcept:
        cdef Remainder left = Remainder(0, 0, 0)
        cdef int at
        bounds.ticks += 2
        if item.side >= 0:
            left = Remainder(0, bounds.low[item.side] + item.shift, bounds.high(item.side) + item.shift)
            left.count = left.greatest - left.least + 1
            if left.count == 1 or item.first == item.end:
                return left
        left.count = 0
        bounds.ticks += item.end - item.first
        for at in range(item.first, item.end):
            if bounds.value[self.literals[at]] > 0:
                return Remainder(1, self.values[at], self.values[at])
            if not bounds.value[self.literals[at]]:
                left = Remainder(left.count + 1, left.least if left.count else self.values[at], self.values[at])
        return left

    cdef int choose(self, Bounds bounds, Fact* decision) except -1:
        cdef Remainder left, chosen_left
        cdef int64_t score, best = 0
        cdef int at, choice
        while self.first_open < self.count and self.remainder(bounds, self.items + self.first_open).count < 2:
            self.first_open += 1
        if self.first_open == self.count:
            return 0
        cdef Item* chosen = NULL
        choice = self.items[self.first_open].variable_choice
        for at in range(self.first_open, self.items[self.first_open].list_end):
            if (left := self.remainder(bounds, self.items + at)).count < 2:
                continue
            score = left.least if choice == SMALLEST else -left.greatest if choice == LARGEST else left.count
            score = -score if choice == ANTI_FIRST_FAIL else score
            if not chosen or score < best:
                chosen, chosen_left, best = self.items + at, left, score
            if choice == INPUT_ORDER or (choice in (FIRST_FAIL, WEIGHTED_DEGREE) and best == 2):
                break
        decision[0] = self.branch_on(bounds, chosen, chosen_left)
        return 1

    cdef Fact branch_on(self, Bounds bounds, const Item* item, Remainder left) noexcept:
        cdef int at, choice = item.value_choice
        cdef int64_t low, high, middle, skipped
        if item.side >= 0 and (item.first == item.end or choice in (SPLIT, REVERSE_SPLIT)):
            low, high = bounds.low[item.side], bounds.high(item.side)
            middle = low + (high - low) // 2
            if choice in (GREATEST, REVERSE_SPLIT) or (choice == AT_RANDOM and self.below(2)):
                return Fact(high if choice == GREATEST else middle + 1, item.side, 0)
            return Fact(-low if choice == LEAST else -middle, item.side ^ 1, 0)
        skipped = left.count - 1 if choice in (GREATEST, REVERSE_SPLIT) else (left.count - 1) // 2 if choice == MEDIAN else 0
        skipped = self.below(left.count) if choice == AT_RANDOM else skipped
        at = item.first
        while bounds.value[self.literals[at]] or skipped:
            skipped -= not bounds.value[self.literals[at]]
            at += 1
        return Fact(when_true(self.literals[at]), self.literals[at], 0)
