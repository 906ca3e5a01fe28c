predicate gmaxsat_subcircuit(array[int] of var int: x, int: first);
predicate gmaxsat_subcircuit_reif(array[int] of var int: x, int: first, var bool: holds);

predicate fzn_subcircuit(array[int] of var int: x) =
    if length(x) = 0 then true else gmaxsat_subcircuit(array1d(x), min(index_set(x))) endif;
