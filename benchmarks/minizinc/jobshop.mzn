include "disjunctive.mzn";

int: n;
int: m;
array[1..n, 1..m] of int: machine;
array[1..n, 1..m] of int: hours;

array[1..n, 1..m] of var 0..sum(hours): start;
var 0..sum(hours): makespan;

constraint forall(j in 1..n, k in 2..m)(start[j, k - 1] + hours[j, k - 1] <= start[j, k]);
constraint forall(j in 1..n)(start[j, m] + hours[j, m] <= makespan);
constraint forall(r in 0..m - 1)(disjunctive(
    [start[j, k] | j in 1..n, k in 1..m where machine[j, k] = r],
    [hours[j, k] | j in 1..n, k in 1..m where machine[j, k] = r]
));

solve :: int_search(start, smallest, indomain_min) minimize makespan;
