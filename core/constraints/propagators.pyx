# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The propagators, each named after its method. They share one module only so that they build quickly."""

from cpython cimport array
from libc.string cimport memset

from ..kernel.propagator cimport *

include "greatest_item.pxi"
include "least_item.pxi"
include "product_bounds.pxi"
include "live_rows.pxi"
include "matching.pxi"
include "subtours.pxi"
include "task_sides.pxi"
include "hall_intervals.pxi"
include "edge_finding.pxi"
include "timetable.pxi"
include "overload.pxi"
