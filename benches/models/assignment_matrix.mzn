% Give each worker a task of their own at the least cost, as a 0/1 matrix.
int: n;
array[1..n, 1..n] of int: cost;
array[1..n, 1..n] of var 0..1: does;
constraint forall(w in 1..n)(sum(t in 1..n)(does[w, t]) = 1);
constraint forall(t in 1..n)(sum(w in 1..n)(does[w, t]) = 1);
solve minimize sum(w, t in 1..n)(cost[w, t] * does[w, t]);
