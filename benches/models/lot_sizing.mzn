% Meet each period's demand from production or from stock, at the least cost of set-ups and holding.
int: products;
int: periods;
int: capacity;
array[1..products] of int: setup_cost;
array[1..products] of int: holding_cost;
array[1..products, 1..periods] of int: demand;
array[1..products, 1..periods] of var 0..capacity: make;
array[1..products, 0..periods] of var 0..capacity: stock;
array[1..products, 1..periods] of var 0..1: setup;
constraint forall(p in 1..products)(stock[p, 0] = 0);
constraint forall(p in 1..products, t in 1..periods)(stock[p, t] = stock[p, t - 1] + make[p, t] - demand[p, t]);
constraint forall(p in 1..products, t in 1..periods)(make[p, t] <= capacity * setup[p, t]);
constraint forall(t in 1..periods)(sum(p in 1..products)(make[p, t]) <= capacity);
solve minimize sum(p in 1..products, t in 1..periods)(setup_cost[p] * setup[p, t] + holding_cost[p] * stock[p, t]);
