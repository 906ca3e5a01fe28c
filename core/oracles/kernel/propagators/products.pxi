# A result is the product of two integers, or the square of one. Read backwards, that is division.

from libc.math cimport sqrt


cdef inline int64_t root_of(int64_t square) noexcept:
    """Rounded down."""
    cdef int64_t root = <int64_t>sqrt(<double>square)
    while root * root > square:
        root -= 1
    while (root + 1) * (root + 1) <= square:
        root += 1
    return root


cdef class Product(Propagator):
    cdef int result, left, right

    def __init__(self, int result, int left, int right):
        self.result, self.left, self.right = result, left, right
        self.sides = [side ^ flip for side in (result, left, right) for flip in (0, 1)]

    cdef int propagate(self, Trail trail) except -1:
        """Once the factors' signs are known, it works on the sides of theirs that are not negative."""
        cdef int a = self.left ^ (trail.low[self.left] < 0), b = self.right ^ (trail.low[self.right] < 0)
        cdef int result = self.result ^ (a != self.left) ^ (b != self.right)
        trail.ticks += 30
        if trail.low[a] < 0 or trail.low[b] < 0:
            return self.bound_by_corners(trail, self.result, self.left) and self.bound_by_corners(
                trail, self.result ^ 1, self.left ^ 1
            ) and (self.left != self.right or self.bound_magnitude(trail, self.result))
        trail.note_low(a)
        trail.note_low(b)
        if not self.infer(trail, result, trail.low[a] * trail.low[b]):
            return 0
        trail.note(a, 0)
        trail.note(b, 0)
        trail.note_low(a ^ 1)
        trail.note_low(b ^ 1)
        if not self.infer(trail, result ^ 1, -trail.high(a) * trail.high(b)):
            return 0
        if a != b:
            return self.divide(trail, result, a, b) and self.divide(trail, result, b, a)
        if trail.low[result] > 0:
            trail.note(a, 0)
            trail.note_low(result)
            if not self.infer(trail, a, root_of(trail.low[result] - 1) + 1):
                return 0
        return self.bound_magnitude(trail, result)

    cdef int divide(self, Trail trail, int result, int quotient, int divisor) except -1:
        if trail.low[result] > 0 and trail.high(divisor) > 0:
            trail.note_low(result)
            trail.note(divisor, 0)
            trail.note_low(divisor ^ 1)
            if not self.infer(trail, quotient, (trail.low[result] - 1) // trail.high(divisor) + 1):
                return 0
        if trail.low[divisor] > 0:
            trail.note_low(result ^ 1)
            trail.note_low(divisor)
            return self.infer(trail, quotient ^ 1, -(trail.high(result) // trail.low[divisor]))
        return 1

    cdef int bound_magnitude(self, Trail trail, int square) except -1:
        cdef int flip
        for flip in range(2):
            trail.note_low(square ^ 1)
            if not self.infer(trail, self.left ^ flip, -root_of(max(0, trail.high(square)))):
                return 0
        return 1

    cdef int bound_by_corners(self, Trail trail, int result, int a) except -1:
        cdef int b = self.right
        cdef int64_t least = min(
            trail.low[a] * trail.low[b],
            trail.low[a] * trail.high(b),
            trail.high(a) * trail.low[b],
            trail.high(a) * trail.high(b),
        )
        trail.note_low(a)
        trail.note_low(a ^ 1)
        trail.note_low(b)
        trail.note_low(b ^ 1)
        return self.infer(trail, result, least)
