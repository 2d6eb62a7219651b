% Five tasks on two machines and a shared crew, in the shortest time.
include "globals.mzn";
array[1..5] of int: length = [13, 8, 21, 5, 11];
array[1..5] of var 0..100: start;
constraint disjunctive(start[1..3], length[1..3]) /\ cumulative(start, length, [1, 2, 1, 2, 2], 3);
constraint start[4] >= start[1] + length[1];
solve minimize max(i in 1..5)(start[i] + length[i]);
