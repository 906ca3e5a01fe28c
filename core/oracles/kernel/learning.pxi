# All of the kernel but its search. The kernel and the clausal branch and bound both build on this.

from ...runtime.errors import KernelError

include "../../runtime/owner.pxi"
include "vectors.pxi"
include "trail.pxi"
include "watched_clauses.pxi"
include "propagators/precedences.pxi"
include "propagators/sums.pxi"
include "propagation.pxi"
include "activity.pxi"
include "learner.pxi"
include "forgetting.pxi"
