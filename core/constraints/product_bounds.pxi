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


cdef class ProductBounds(Propagator):
    cdef int result, left, right

    def __init__(self, int result, int left, int right):
        self.result, self.left, self.right = result, left, right
        self.sides = [side ^ flip for side in (result, left, right) for flip in (0, 1)]

    cdef int propagate(self, Bounds bounds) except -1:
        """Once the factors' signs are known, it works on the sides of theirs that are not negative."""
        cdef int a = self.left ^ (bounds.low[self.left] < 0), b = self.right ^ (bounds.low[self.right] < 0)
        cdef int result = self.result ^ (a != self.left) ^ (b != self.right)
        bounds.ticks += 30
        if bounds.low[a] < 0 or bounds.low[b] < 0:
            return self.bound_by_corners(bounds, self.result, self.left) and self.bound_by_corners(
                bounds, self.result ^ 1, self.left ^ 1
            ) and (self.left != self.right or self.bound_magnitude(bounds, self.result))
        bounds.cite_low(a)
        bounds.cite_low(b)
        if not self.infer(bounds, result, bounds.low[a] * bounds.low[b]):
            return 0
        bounds.cite(a, 0)
        bounds.cite(b, 0)
        bounds.cite_low(a ^ 1)
        bounds.cite_low(b ^ 1)
        if not self.infer(bounds, result ^ 1, -bounds.high(a) * bounds.high(b)):
            return 0
        if a != b:
            return self.divide(bounds, result, a, b) and self.divide(bounds, result, b, a)
        if bounds.low[result] > 0:
            bounds.cite(a, 0)
            bounds.cite_low(result)
            if not self.infer(bounds, a, root_of(bounds.low[result] - 1) + 1):
                return 0
        return self.bound_magnitude(bounds, result)

    cdef int divide(self, Bounds bounds, int result, int quotient, int divisor) except -1:
        if bounds.low[result] > 0 and bounds.high(divisor) > 0:
            bounds.cite_low(result)
            bounds.cite(divisor, 0)
            bounds.cite_low(divisor ^ 1)
            if not self.infer(bounds, quotient, (bounds.low[result] - 1) // bounds.high(divisor) + 1):
                return 0
        if bounds.low[divisor] > 0:
            bounds.cite_low(result ^ 1)
            bounds.cite_low(divisor)
            return self.infer(bounds, quotient ^ 1, -(bounds.high(result) // bounds.low[divisor]))
        return 1

    cdef int bound_magnitude(self, Bounds bounds, int square) except -1:
        cdef int flip
        for flip in range(2):
            bounds.cite_low(square ^ 1)
            if not self.infer(bounds, self.left ^ flip, -root_of(max(0, bounds.high(square)))):
                return 0
        return 1

    cdef int bound_by_corners(self, Bounds bounds, int result, int a) except -1:
        cdef int b = self.right
        cdef int64_t least = min(
            bounds.low[a] * bounds.low[b],
            bounds.low[a] * bounds.high(b),
            bounds.high(a) * bounds.low[b],
            bounds.high(a) * bounds.high(b),
        )
        bounds.cite_low(a)
        bounds.cite_low(a ^ 1)
        bounds.cite_low(b)
        bounds.cite_low(b ^ 1)
        return self.infer(bounds, result, least)
