predicate gmaxsat_inverse(array[int] of var int: f, array[int] of var int: g, int: first_f, int: first_g);
predicate gmaxsat_inverse_reif(array[int] of var int: f, array[int] of var int: g, int: first_f, int: first_g,
    var bool: holds);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
    if length(f) != length(g) \/ length(f) = 0 then length(f) = length(g)
    else forall(x in f)(x in index_set(g)) /\ forall(y in g)(y in index_set(f))
        /\ gmaxsat_inverse(array1d(f), array1d(g), min(index_set(f)), min(index_set(g)))
    endif;
