include "cumulative.mzn";

int: n;
int: m;
array[1..m] of int: capacity;
array[1..n] of int: hours;
array[1..n, 1..m] of int: need;
array[int, 1..2] of int: order;

array[1..n] of var 0..sum(hours): start;

constraint forall(p in index_set_1of2(order))(start[order[p, 1]] + hours[order[p, 1]] <= start[order[p, 2]]);
constraint forall(r in 1..m)(cumulative(start, hours, need[.., r], capacity[r]));

solve :: int_search(start, smallest, indomain_min) minimize max(i in 1..n)(start[i] + hours[i]);
