# The arrays of a `Rows`, for as long as it does not grow.

from cpython cimport array


cdef struct RowView:
    int count
    const long long* coefficients
    const long long* starts
    const long long* bounds
    const int* literals
    const int* groups
    const int* guards


cdef RowView view_of(rows) except *:
    return RowView(
        len(rows),
        (<array.array>rows.coefficients).data.as_longlongs,
        (<array.array>rows.starts).data.as_longlongs,
        (<array.array>rows.bounds).data.as_longlongs,
        (<array.array>rows.literals).data.as_ints,
        (<array.array>rows.groups).data.as_ints,
        (<array.array>rows.guards).data.as_ints,
    )


cdef inline bint is_wide(const RowView* rows, int number) noexcept:
    return not rows.coefficients[rows.starts[number]]
