predicate gmaxsat_regular(array[int] of var int: x, int: symbols, array[int] of int: moves,
    int: start, set of int: accepting);
predicate gmaxsat_regular_reif(array[int] of var int: x, int: symbols, array[int] of int: moves,
    int: start, set of int: accepting, var bool: holds);

predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
    gmaxsat_regular(array1d(x), S, array1d(d), q0, F);
