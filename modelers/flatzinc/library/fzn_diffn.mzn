predicate gmaxsat_no_overlap_2d(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: widths, array[int] of var int: heights);
predicate gmaxsat_no_overlap_2d_reif(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: widths, array[int] of var int: heights, var bool: holds);

% Here even an empty rectangle may not stand inside another.
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
        array[int] of var int: w, array[int] of var int: h) =
    let { set of int: thin = {i | i in index_set(x) where lb(w[i]) <= 0 \/ lb(h[i]) <= 0} } in
    gmaxsat_no_overlap_2d(array1d(x), array1d(y), array1d(w), array1d(h))
    /\ forall(i, j in index_set(x) where i < j /\ (i in thin \/ j in thin))(
        not (x[j] < x[i] + w[i] /\ x[i] < x[j] + w[j] /\ y[j] < y[i] + h[i] /\ y[i] < y[j] + h[j]));
