% Permutations whose steps all have different lengths (CSPLib 007).
include "all_different.mzn";
int: n;
array[1..n] of var 1..n: x;
constraint all_different(x) /\ all_different([abs(x[i + 1] - x[i]) | i in 1..n - 1]);
solve :: int_search(x, first_fail, indomain_min) satisfy;
