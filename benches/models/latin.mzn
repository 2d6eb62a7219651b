% Latin squares.
include "all_different.mzn";
int: n;
array[1..n, 1..n] of var 1..n: x;
constraint forall(i in 1..n)(all_different(row(x, i)) /\ all_different(col(x, i)));
solve :: int_search(array1d(x), first_fail, indomain_min) satisfy;
