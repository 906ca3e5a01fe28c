predicate gmaxsat_table(array[int] of var int: x, array[int] of int: cells);
predicate gmaxsat_table_reif(array[int] of var int: x, array[int] of int: cells, var bool: holds);

predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
    if length(x) = 0 then true else gmaxsat_table(array1d(x), array1d(t)) endif;
