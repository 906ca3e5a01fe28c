cpdef object condition_of(predicate, tuple values)
cdef object value_of(predicate, tuple others)
