include "fzn_disjunctive.mzn";

% A task that is absent has no length.
predicate fzn_disjunctive_opt(array[int] of var opt int: starts, array[int] of var int: lengths) =
    fzn_disjunctive([deopt(start) | start in starts], [lengths[i] * occurs(starts[i]) | i in index_set(starts)]);
