% Give each worker a task of their own at the least cost, as a permutation.
include "all_different.mzn";
int: n;
array[1..n, 1..n] of int: cost;
array[1..n] of var 1..n: task;
constraint all_different(task);
solve minimize sum(w in 1..n)(cost[w, task[w]]);
