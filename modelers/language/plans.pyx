# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False, binding=False
"""The steps that a statement is compiled to, once. Running one grounds its expression under the current bindings.

A step itself takes only whole numbers, plain strings, conditions and sums. For any other value, and for every
error and warning, it calls the `general` function that it was given, so the language's meaning stands in one place.
"""

cimport cython
from libc.stdlib cimport free, realloc

from ...core.store.store cimport *
from ..model.meaning.arrays cimport Array
from ..model.meaning.building cimport (
    ABOVE, AT_LEAST, AT_MOST, BELOW, EQUAL, UNEQUAL, as_condition, compared, has_value, joined, negation, times, total_of
)
from ..model.meaning.nodes cimport Condition, Linear, Node, Variable, is_number
from ..model.rule_book cimport Heading, RuleBook

from fractions import Fraction

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error
from ..data.dates import Date
from ..data.records import Blank, Misfit, Record
from ..data.times import Time
from ..model.constraints.table import Table as TableRule
from ..model.meaning.nodes import store_in
from ..model.meaning.values import (
    Several, Varying, as_sequence, described, is_identical, is_sequence, not_constant, to_loop_over
)
from ..model.sequences.lists import Joined

include "meter.pxi"
include "steps.pxi"
include "equality_index.pxi"
include "loops.pxi"
include "sequence_loops.pxi"
include "rule_step.pxi"


def located(error, syntax):
    return error if error.line is not None else syntax.error(error.message).about(*error.subjects)
