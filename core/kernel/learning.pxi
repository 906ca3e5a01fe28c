# All of the kernel but its search. The kernel and the clausal branch and bound both build on this,
# and each imports `propagator.pxd` and `KernelError` for it.

include "vectors.pxi"
include "trail.pxi"
include "watched_clauses.pxi"
include "cycles.pxi"
include "precedences.pxi"
include "sums.pxi"
include "propagation.pxi"
include "activity.pxi"
include "learner.pxi"
include "clause_reduction.pxi"
