% Two of each number from 1 to n in a row, with k others between the two k (CSPLib 024). Both orders of a row count.
include "all_different.mzn";
int: n;
array[1..2 * n] of var 1..2 * n: place;
constraint all_different(place) /\ forall(k in 1..n)(place[n + k] = place[k] + k + 1);
solve :: int_search(place, first_fail, indomain_min) satisfy;
