from ....core.store.store cimport Store

cdef enum:
    EQUAL, UNEQUAL, AT_LEAST, ABOVE, AT_MOST, BELOW

cpdef object as_condition(value)
cpdef object negation(value)
cdef object joined(int kind, values)
cdef object total_of(values, factors)
cpdef object times(value, factor)
cpdef object has_value(variable, value)
cdef object compared(a, b, int relation)
cdef int compare_on_stack(Store store, int base, int relation) except -1
