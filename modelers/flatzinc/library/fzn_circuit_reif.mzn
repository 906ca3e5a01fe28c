include "fzn_circuit.mzn";

predicate fzn_circuit_reif(array[int] of var int: x, var bool: holds) =
    holds <-> (if length(x) < 2 then length(x) = 0 else gmaxsat_circuit(array1d(x), min(index_set(x))) endif);
