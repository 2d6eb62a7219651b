% Tours of six towns, numbered from 0, that never step to the next number, with each town's predecessor.
include "globals.mzn";
array[0..5] of var 0..5: next;
array[0..5] of var 0..5: previous;
constraint circuit(next) /\ inverse(next, previous) /\ forall(i in 0..5)(next[i] != i + 1);
solve satisfy;
