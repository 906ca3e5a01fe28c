predicate fzn_cumulative_reif(array[int] of var int: starts, array[int] of var int: lengths,
    array[int] of var int: needs, var int: capacity, var bool: holds);
