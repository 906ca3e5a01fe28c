predicate gmaxsat_circuit(array[int] of var int: x, int: first);
predicate gmaxsat_circuit_reif(array[int] of var int: x, int: first, var bool: holds);

predicate fzn_circuit(array[int] of var int: x) =
    if length(x) < 2 then length(x) = 0 else gmaxsat_circuit(array1d(x), min(index_set(x))) endif;
