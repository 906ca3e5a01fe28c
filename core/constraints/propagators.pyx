# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The propagators, each named after its method. They share one module only so that they build quickly."""

from libc.string cimport memset

from ..kernel.propagator cimport *

include "greatest_item.pxi"
include "least_item.pxi"
include "product_bounds.pxi"
include "table_supports.pxi"
include "matching.pxi"
include "subtours.pxi"
include "task_sides.pxi"
include "edge_finding.pxi"
include "timetable.pxi"
