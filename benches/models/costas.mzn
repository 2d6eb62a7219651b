% Permutations whose differences at each distance all differ (CSPLib 076).
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: x;
constraint all_different(x) /\ forall(d in 1..n - 2)(all_different([x[i + d] - x[i] | i in 1..n - d]));
solve :: int_search(x, first_fail, indomain_min) satisfy;
