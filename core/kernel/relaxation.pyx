# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The linear relaxation inside the kernel's search. relaxation.pyi says what Python sees of it.

Floats only advise. The multipliers of the rows are rounded to whole numbers, and the rows are added up exactly
(Neumaier and Shcherbina 2004). That sum is an ordinary inequality on the kernel's sides. It prunes, it fixes columns
by their reduced costs, and it explains both, so that learning goes on (Achterberg 2007).
"""

cimport cython
from cpython cimport array
from libc.math cimport INFINITY, ceil, fabs, floor, round, sqrt
from libc.stdlib cimport llabs as abs
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from .propagator cimport *

include "factor.pxi"
include "dual_simplex.pxi"
include "row_pool.pxi"
include "rounding_cuts.pxi"
include "graph_cuts.pxi"

cdef enum:
    NO_SIDE = -1
    NODE_TICKS = 3_000_000  # at most, for one node: ten milliseconds
    STALLED_ROUNDS = 3  # of cuts that hardly raise the bound, after which there are no more


cdef struct Part:  # of a sum of rows: a positive multiple of a side, with the bound that the side had
    int64_t coefficient, low
    int side

cdef struct Proof:  # Its parts could rise by the slack together.
    int64_t slack
    int first, end, event
    bint is_sorted
    int64_t step  # in a written proof


cdef int by_rising_weight(const void* first, const void* second) noexcept nogil:
    cdef int64_t difference = (<Term*>first).coefficient - (<Term*>second).coefficient
    return (difference > 0) - (difference < 0) if difference else (<Term*>first).column - (<Term*>second).column


@cython.final
cdef class Relaxation(Propagator):
    cdef GraphCuts lp
    cdef int* side_of  # by column
    cdef int64_t* offsets  # by column: its side is so much above it
    cdef int* column_of  # by variable of the kernel, from 1
    cdef int variables, total
    cdef int64_t unit, constant  # The program's costs add up to at most `unit` times the total, plus the constant.
    cdef Part* parts
    cdef Proof* proofs  # of the inferences on the trail
    cdef int part_count, part_room, proof_count, proof_room
    cdef Terms weakest

    cdef bint is_current  # Its solution is the best within the present bounds.
    cdef Ints* fractional
    cdef int64_t last_tick, last_separation, credit
    cdef double share, refund
    cdef int rounds, stalled
    cdef double last_bound
    cdef readonly bint is_strengthening
    cdef public array.array steps  # With a proof, each row has two: its own, and for an equation that of its opposite.
    # The last is that of an empty row, from which each sum starts.
    cdef readonly tuple root_proof

    def __init__(self, program, list columns, int total, int64_t unit, int64_t constant, parameters):
        cdef int at
        self.lp, self.total, self.unit, self.constant = GraphCuts(program), total, unit, constant
        self.variables = max([total] + [column[0] for column in columns]) // 2 + 1
        self.side_of, self.offsets = self.ints(len(columns)), self.longs(len(columns))
        self.column_of, self.fractional, self.sides = self.ints(self.variables), self.vectors(1), [total ^ 1]
        for at in range(len(columns)):
            self.side_of[at], self.offsets[at] = columns[at]
            if self.side_of[at] != NO_SIDE:
                self.column_of[self.side_of[at] >> 1] = at + 1
                self.sides += [self.side_of[at], self.side_of[at] ^ 1]
        self.priority, self.is_selective = LAST, True
        self.share, self.refund = parameters.relaxation_share, parameters.relaxation_refund
        self.rounds, self.last_bound, self.is_strengthening = parameters.cut_rounds, -INFINITY, True

    def __dealloc__(self):
        free(self.parts)
        free(self.proofs)
        free(self.weakest.items)

    cdef inline double in_fractions(self, int side) noexcept:
        cdef int column = self.column_of[side >> 1] - 1
        cdef double value = self.lp.x[column] + self.offsets[column]
        return value if side == self.side_of[column] else -value

    cdef int hears(self, Bounds bounds, int side) except -1:
        if side == self.total ^ 1:
            return 1
        self.is_current &= bounds.low[side] <= self.in_fractions(side) + WHOLE
        return not self.is_current

    cdef void backjumped(self) noexcept:
        self.is_current = False

    cdef int propagate(self, Bounds bounds) except -1:
        """It gets its share of the work, and more for each node that it refutes."""
        cdef int64_t start = bounds.ticks, own = self.lp.ticks
        cdef bint is_at_root = not bounds.level()
        self.credit = min(self.credit + <int64_t>(self.share * (start - self.last_tick)), 100 * NODE_TICKS)
        self.last_tick = start
        if self.credit < 0 and not (is_at_root and self.is_strengthening):
            return 1
        cdef int is_consistent = self.bound_node(bounds, is_at_root)
        bounds.ticks += self.lp.ticks - own
        if not (is_at_root and self.is_strengthening):
            self.credit -= <int64_t>((bounds.ticks - start) * (1 if is_consistent else 1 - self.refund))
        self.last_tick = bounds.ticks
        return is_consistent

    cdef int bound_node(self, Bounds bounds, bint is_at_root) except -1:
        cdef GraphCuts lp = self.lp
        cdef int status, column
        cdef int64_t last_tick = lp.ticks + NODE_TICKS
        cdef double cutoff = (<double>self.unit * (bounds.high(self.total) + 0.5) + self.constant) / lp.cost_scale
        self.take_bounds(bounds)
        while True:
            status = lp.solve(last_tick, cutoff)
            if status == CUT_OFF:  # The disturbed costs may have passed it too soon.
                if not self.prove(bounds, False):
                    return 0
                status = lp.solve(last_tick, INFINITY)
            if status != OPTIMAL:
                break
            lp.age_rows()
            if not self.separate(is_at_root and self.is_strengthening):
                break
        if is_at_root and status == INFEASIBLE:
            self.is_strengthening = False
        self.is_current, self.fractional.size = status == OPTIMAL, 0
        for column in lp.basic[: lp.rows]:
            if column < lp.columns and self.side_of[column] != NO_SIDE and lp.is_fractional(column):
                push(self.fractional, column)
        bounds.call_back_on_backjump(self.number)
        return self.prove(bounds, status == INFEASIBLE)

    cdef void take_bounds(self, Bounds bounds) noexcept:
        cdef GraphCuts lp = self.lp
        cdef int column, side
        cdef double least, most
        for column in range(lp.columns):
            if (side := self.side_of[column]) == NO_SIDE:
                continue
            least, most = bounds.low[side] - self.offsets[column], bounds.high(side) - self.offsets[column]
            if least != lp.least[column] or most != lp.most[column]:
                lp.set_bounds(column, least, most)
            lp.floors[column], lp.ceilings[column] = bounds.floor[side] - self.offsets[column], -bounds.floor[side ^ 1] - self.offsets[column]
        lp.ticks += 2 * lp.columns

    cdef int separate(self, bint makes_cuts) except -1:
        """Whether rows were added. In the tree, the pool is looked at only so often that it takes little time."""
        cdef GraphCuts lp = self.lp
        cdef int known = lp.pool_size
        if not makes_cuts and lp.ticks - self.last_separation < 3 * <int64_t>lp.terms.size:
            return 0
        cdef int added = lp.add_broken_rows(0, max(FEWEST_ADDED, lp.rows // 2))
        self.last_separation = lp.ticks
        if added:
            return 1
        lp.add_subtours()
        if makes_cuts and lp.pool_size == known:
            self.stalled = 0 if lp.objective > self.last_bound + 1e-3 * (1 / lp.cost_scale + 0.1 * fabs(lp.objective)) else self.stalled + 1
            self.rounds, self.last_bound = self.rounds - 1, lp.objective
            if self.rounds >= 0 and self.stalled < STALLED_ROUNDS:
                lp.add_cliques()
                lp.add_rounded_rows()
                lp.add_rounded_bound(lp.columns)
                lp.add_gomory_cuts(50 + lp.columns // 10)
            self.is_strengthening = lp.pool_size > known
        return lp.add_broken_rows(known, max(FEWEST_ADDED // 4, lp.rows // 10))

    # From floats to whole numbers

    cdef int prove(self, Bounds bounds, bint is_ray) except -1:
        """By the multipliers of the last solve, or else by its ray, with no costs. Gives 0 on a conflict."""
        cdef GraphCuts lp = self.lp
        cdef int row, column, side
        cdef double magnitude = 1, multiplier
        cdef int64_t coefficient, slack = 0
        if not is_ray:
            magnitude += lp.cost_magnitude + fabs(<double>self.constant) + <double>self.unit * max(1, -bounds.floor[self.total], -bounds.floor[self.total ^ 1])
        for row in range(lp.rows):
            multiplier = lp.ray_sign * -lp.rho[row] * lp.pool[lp.active[row]].scale if is_ray else lp.dual(row)
            lp.tau[row] = multiplier if multiplier > 0 or lp.pool[lp.active[row]].is_equation else 0
            magnitude += fabs(lp.tau[row]) * lp.pool[lp.active[row]].magnitude
        if not 4 * magnitude < WORD:
            return 1
        cdef int64_t scale = <int64_t>(WORD / (4 * magnitude))
        for row in range(lp.rows):
            if coefficient := <int64_t>round(scale * lp.tau[row]):
                slack += lp.add_multiple(lp.active[row], -coefficient)
        self.drop_old_proofs(bounds)
        cdef int first = self.part_count
        for column in range(lp.columns):
            if not (coefficient := lp.sums[column] + (0 if is_ray else scale * lp.whole_costs[column])):
                continue
            if (side := self.side_of[column]) == NO_SIDE:
                slack -= min(0, coefficient) * lp.uppers[column]
            else:
                slack -= coefficient * ((bounds.low[side] if coefficient > 0 else bounds.high(side)) - self.offsets[column])
                self.add_part(bounds, abs(coefficient), side ^ (coefficient < 0))
        lp.clear_sums()
        lp.ticks += 3 * lp.columns
        if not is_ray:
            slack += scale * (self.unit * bounds.high(self.total) + self.constant)
            self.add_part(bounds, scale * self.unit, self.total ^ 1)
        cdef Proof proof = Proof(slack, first, self.part_count, bounds.next_event(), False, 0)
        if bounds.log is not None and self.is_of_use(bounds, proof):
            proof.step = self.log_sum(bounds, scale, is_ray, slack)
        return self.infer_from(bounds, proof)

    cdef bint is_of_use(self, Bounds bounds, Proof proof) noexcept:
        cdef int at
        for at in range(proof.first, proof.end):
            if self.is_inferred(bounds, self.parts + at, proof.slack):
                return True
        return proof.slack < 0

    cdef inline bint is_inferred(self, Bounds bounds, const Part* part, int64_t slack) noexcept:
        """A bound on the total is worth an event only where it holds for good."""
        return part.coefficient * (bounds.high(part.side) - part.low) > slack and (part.side != self.total ^ 1 or not bounds.level())

    cdef int64_t log_sum(self, Bounds bounds, int64_t scale, bint is_ray, int64_t slack) except -1:
        """The same sum, with the limit on the cost. A checker's unit propagation on it infers all that is inferred here."""
        cdef ProofLog log = bounds.log
        cdef int row
        cdef int64_t times
        log.sum.size = 0
        log.put_number(&log.sum, self.steps.data.as_longlongs[2 * self.lp.given_rows])
        for row in range(self.lp.rows):
            if times := <int64_t>round(scale * self.lp.tau[row]):
                log.put_number(&log.sum, self.steps.data.as_longlongs[2 * self.lp.active[row] + (times < 0)])
                log.add_times(abs(times))
        if not is_ray and not bounds.level() and slack >= 0 and bounds.high(self.total) - slack // scale > bounds.low[self.total]:
            self.root_proof = log.sum.letters[: log.sum.size].decode(), scale, bounds.high(self.total) - slack // scale
        if not is_ray and log.limit:
            log.put_number(&log.sum, log.limit)
            log.add_times(scale)
        return log.close_sum()

    cdef inline int add_part(self, Bounds bounds, int64_t coefficient, int side) except -1:
        if bounds.floor[side] + bounds.floor[side ^ 1] < 0:
            if self.part_count == self.part_room:
                self.parts = <Part*>enlarged(self.parts, &self.part_room, sizeof(Part))
            self.parts[self.part_count] = Part(coefficient, bounds.low[side], side)
            self.part_count += 1
        return 0

    cdef inline void drop_old_proofs(self, Bounds bounds) noexcept:
        while self.proof_count and self.proofs[self.proof_count - 1].event >= bounds.next_event():
            self.proof_count -= 1
            if bounds.log is not None:
                bounds.log.forget_range(self.proofs[self.proof_count].step, self.proofs[self.proof_count].step + 1)
        self.part_count = self.proofs[self.proof_count - 1].end if self.proof_count else 0

    cdef int infer_from(self, Bounds bounds, Proof proof) except -1:
        cdef int at
        cdef Part* part
        if self.proof_count == self.proof_room:
            self.proofs = <Proof*>enlarged(self.proofs, &self.proof_room, sizeof(Proof))
        self.proofs[self.proof_count] = proof
        self.proof_count += 1
        if proof.slack < 0:
            return self.infer_lazily(bounds, FALSE, 0)
        for at in range(proof.first, proof.end):
            part = self.parts + at
            if self.is_inferred(bounds, part, proof.slack):
                if not self.infer_lazily(bounds, part.side ^ 1, -part.low - proof.slack // part.coefficient):
                    return 0
        self.proof_count -= bounds.next_event() == proof.event
        return 1

    cdef int explain(self, Bounds bounds, int side, int64_t bound, int event) except -1:
        """The parts that had risen, without the lightest as far as the slack allows."""
        cdef Proof* proof = self.proofs + self.proof_count - 1
        cdef Part* part
        cdef int at, own = -1
        while proof.event > event:
            proof -= 1
        cdef int64_t less, spare = -proof.slack - 1
        self.weakest.size = 0
        for at in range(proof.first, proof.end):
            part = self.parts + at
            if part.side == side ^ 1 and own < 0 and part.coefficient * (1 - bound - part.low) > proof.slack:
                own, spare = at, spare + part.coefficient * (1 - bound - part.low)
            elif part.low > bounds.floor[part.side]:
                push_term(&self.weakest, at, part.coefficient * (part.low - bounds.floor[part.side]))
        qsort(self.weakest.items, self.weakest.size, sizeof(Term), by_rising_weight)
        for at in range(self.weakest.size):
            part = self.parts + self.weakest.items[at].column
            less = min(spare, self.weakest.items[at].coefficient) // part.coefficient
            spare -= less * part.coefficient
            bounds.cite(part.side, part.low - less)
        bounds.ticks += proof.end - proof.first + 20 * self.weakest.size
        return 0


include "fractional_branching.pxi"
