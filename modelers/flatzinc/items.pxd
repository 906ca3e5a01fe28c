from libc.stdint cimport int64_t

# A value is its payload times 8, plus one of these tags.
ctypedef int64_t Value

cdef enum:
    INTEGER  # The payload is the number.
    TRUTH_VALUE
    DECLARED  # the number of a variable
    ARRAY  # its place among the members, where its length stands, and then its values
    WIDE_INTEGER  # Of this and the next, the payload is a place among the objects.
    SET
    NOTHING  # An array of sets, which no constraint takes, or the domain of an integer that has none.


cdef struct Values:
    Value* items
    int64_t size, room


cdef struct Name:
    int64_t start  # in the text
    Value value
    int length
    unsigned int hash


cdef struct VariableItem:
    int name, line
    int domain  # its place among the objects, or -1
    bint is_bool


cdef struct ConstraintItem:
    int64_t arguments  # an array's payload
    int predicate, line
    int defined  # the variable that an annotation says it defines, or -1


cdef class Symbols:
    cdef const char* text
    cdef Name* names
    cdef int* slots
    cdef int size, room
    cdef unsigned int mask
    cdef int find(self, int64_t start, int length, bint adds) except -2


cdef class Items:
    cdef bytes content
    cdef readonly object switches
    cdef Symbols symbols
    cdef Values members
    cdef list objects
    cdef readonly list predicates  # their names
    cdef VariableItem* variables
    cdef ConstraintItem* constraints
    cdef int variable_count, variable_room, constraint_count, constraint_room
    cdef list outputs  # Their items are a value: an array.
    cdef dict arrays  # the modeller's own that are not printed
    cdef Value goal
    cdef readonly int sign, solve_line
    cdef readonly list annotations
    cdef dict declared

    cdef str name_of(self, int variable)
    cdef object in_python(self, Value value)


cdef inline int tag_of(Value value) noexcept:
    return value & 7


cdef inline int64_t payload_of(Value value) noexcept:
    return value >> 3


cdef inline Value tagged(int64_t payload, int tag) noexcept:
    return payload * 8 + tag


cdef inline int64_t length_of(Items items, Value array) noexcept:
    return items.members.items[payload_of(array)]


cdef inline Value member_of(Items items, Value array, int64_t at) noexcept:
    return items.members.items[payload_of(array) + 1 + at]
