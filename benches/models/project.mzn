% Resource-constrained project scheduling (CSPLib 061).
include "cumulative.mzn";
int: tasks;
int: resources;
int: links;
array[1..tasks] of int: duration;
array[1..resources] of int: capacity;
array[1..resources, 1..tasks] of int: need;
array[1..links] of 1..tasks: before;
array[1..links] of 1..tasks: after;
int: horizon = sum(duration);
array[1..tasks] of var 0..horizon: start;
var 0..horizon: makespan;
constraint forall(l in 1..links)(start[before[l]] + duration[before[l]] <= start[after[l]]);
constraint forall(t in 1..tasks)(start[t] + duration[t] <= makespan);
constraint forall(r in 1..resources)(cumulative(start, duration, need[r, ..], capacity[r]));
solve minimize makespan;
