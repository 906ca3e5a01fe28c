include "fzn_table_int.mzn";

predicate fzn_table_int_reif(array[int] of var int: x, array[int, int] of int: t, var bool: holds) =
    holds <-> (if length(x) = 0 then true else gmaxsat_table(array1d(x), array1d(t)) endif);
