# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""Clauses as DIMACS text."""

from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdlib cimport abs, free, malloc
from libc.string cimport memcpy


def clause_lines(clauses, list prefixes, array.array owners=None):
    cdef array.array flat = clauses.literals
    cdef const int* literals = flat.data.as_ints
    cdef Py_ssize_t number, at = 0, length = 0, size = 12 * len(flat) + 1
    cdef bytes prefix
    cdef char[12] digits
    cdef int variable, count
    for number in range(clauses.count):
        size += len(<bytes>prefixes[owners.data.as_ints[number] if owners is not None else 0])
    cdef char* out = <char*>malloc(size)
    if out is NULL:
        raise MemoryError
    for number in range(clauses.count):
        prefix = prefixes[owners.data.as_ints[number] if owners is not None else 0]
        memcpy(out + length, <char*>prefix, len(prefix))
        length += len(prefix)
        while literals[at]:
            out[length] = c'-'
            length += literals[at] < 0
            variable, count = abs(literals[at]), 0
            while variable:
                digits[count] = c'0' + variable % 10
                variable //= 10
                count += 1
            while count:
                count -= 1
                out[length] = digits[count]
                length += 1
            out[length] = c' '
            length += 1
            at += 1
        out[length], out[length + 1] = c'0', c'\n'
        length += 2
        at += 1
    try:
        return PyBytes_FromStringAndSize(out, length)
    finally:
        free(out)
