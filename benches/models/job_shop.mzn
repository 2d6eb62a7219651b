% Each job visits the machines in its own order. Finish all jobs as early as possible.
include "disjunctive.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of 1..machines: machine;
array[1..jobs, 1..machines] of int: duration;
int: horizon = sum(duration);
array[1..jobs, 1..machines] of var 0..horizon: start;
var 0..horizon: makespan;
constraint forall(j in 1..jobs, k in 2..machines)(start[j, k - 1] + duration[j, k - 1] <= start[j, k]);
constraint forall(j in 1..jobs)(start[j, machines] + duration[j, machines] <= makespan);
constraint forall(m in 1..machines)(disjunctive(
  [start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m],
  [duration[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m]
));
solve minimize makespan;
