# Rows that cutting planes have learnt. They are sums like any other, until they go unused.
#
# Each costs time whenever one of its literals is set, so far fewer are kept than of clauses.

cdef enum:
    FIRST_ROWS = 300  # that may be kept; one more with each reduction
    TERMS_PER_ROW = 400  # on average, beyond which there is room for fewer


cdef class LearntRows(ClauseReduction):
    cdef int learnt_rows, row_reductions
    cdef int64_t learnt_terms

    cdef int keep_row(self, Addends* terms, int64_t slack) except -1:
        """Literals, largest first, of which those that are true may add up to the slack."""
        cdef int number = self.open_sum(terms.size, slack, TRUE), at
        for at in range(terms.size):
            self.put_term(number, at, terms.items[at].coefficient, terms.items[at].owner)
        self.sums[number].used_at = self.conflicts
        if self.log is not None:
            self.note_step(number, self.log.last)
        self.learnt_rows += 1
        self.learnt_terms += terms.size
        return self.visit_sum(number)

    cdef inline bint has_too_many_rows(self) noexcept:
        return max(self.learnt_rows, self.learnt_terms // TERMS_PER_ROW) > FIRST_ROWS + self.row_reductions

    cdef int reduce_rows(self) except -1:
        """The half that was used longest ago."""
        cdef int number
        self.backjump(0)
        self.settle()
        ages = sorted([(self.sums[number].used_at, number) for number in range(self.sum_count) if self.sums[number].used_at])
        going = [pair[1] for pair in ages[: (len(ages) + 1) // 2]]
        for number in going:
            self.learnt_terms -= self.sums[number].size
        self.learnt_rows -= len(going)
        self.row_reductions += 1
        return self.drop_sums(going)
