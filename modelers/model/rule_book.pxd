from cpython cimport array

from ...core.store.store cimport Rules


cdef class Heading:
    cdef readonly str name
    cdef int arity, first  # its binders, and its first rule; the rules of one with binders are neighbours
    # For each of its rules, the item that each binder stood at: a small number as it is, and else -1 less its place.
    cdef array.array codes
    cdef list items
    cdef array.array positions  # of those items in their lists
    cdef int add_item(self, item, int position) except -1
    cdef bint has_line  # Its rules are named after their lines.
    cdef bint is_plain  # Its rules are known to have different names.


cdef class RuleBook(Rules):
    cdef list headings, made_names
    cdef dict numbers, repeats, uses, handed_out
    cdef int heading(self, str name, int arity, bint has_line) except -1
    cdef int add_values(self, int kind, int heading, int line, body, weight, priority, defined) except -1
    cpdef str name(self, int number)
    cdef str first_name(self, int number)
    cdef int name_all(self) except -1
