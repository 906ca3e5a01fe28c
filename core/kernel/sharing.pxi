# Lemmas for and from other workers. Those that find no room are not shared.

from cpython.bytes cimport PyBytes_FromStringAndSize

cdef enum:
    LEMMA_ROOM = 20_000  # facts
    ARRIVAL_GLUE = 3  # Such a clause is dropped once it goes unused.
    TICKS_PER_EVENT = 200  # A search does so much for each assumed event, before it gives that up for arrivals.


cdef class Sharing(Branching):
    cdef list arrivals
    cdef int64_t last_arrival  # in ticks

    def close_common_part(self):
        self.respread_watches()
        self.common, self.arrivals = self.variables, []
        self.lemmas.items, self.lemmas.room = <Fact*>resized(self.lemmas.items, LEMMA_ROOM, sizeof(Fact)), LEMMA_ROOM

    def take_lemmas(self):
        cdef int size = self.lemmas.size
        self.lemmas.size = 0
        return PyBytes_FromStringAndSize(<char*>self.lemmas.items, size * sizeof(Fact))

    def give_lemmas(self, bytes packed):
        self.arrivals.append(packed)

    cdef int take_arrivals(self) except -1:
        """Whether there were any. All is propagated."""
        cdef bytes packed
        cdef const Fact* facts
        cdef Py_ssize_t at
        cdef int shared = self.lemmas.size
        if not self.arrivals or self.ticks - self.last_arrival < TICKS_PER_EVENT * <int64_t>self.size:
            return 0
        self.backjump(0)
        self.clause.size, self.last_arrival = 0, self.ticks
        for packed in self.arrivals:
            facts = <const Fact*><const char*>packed
            self.ticks += len(packed)
            for at in range(len(packed) // <Py_ssize_t>sizeof(Fact)):
                if facts[at].side != TRUE:
                    push_fact(&self.clause, facts[at].side, facts[at].bound, 0)
                    continue
                if not self.is_refuted:
                    self.add_given(ARRIVAL_GLUE)
                self.clause.size = 0
        self.arrivals = []
        self.is_refuted = self.is_refuted or not self.propagate()
        if not self.is_refuted:
            self.settle()
        self.lemmas.size = shared  # The others know what follows from their own lemmas.
        return 1
