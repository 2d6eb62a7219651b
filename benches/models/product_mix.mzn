% Make the most profitable quantities that the resources and the market allow.
int: products;
int: resources;
array[1..products] of int: profit;
array[1..products] of int: market;
array[1..resources] of int: stock;
array[1..resources, 1..products] of int: use;
array[1..products] of var 0..max(market): make;
constraint forall(p in 1..products)(make[p] <= market[p]);
constraint forall(r in 1..resources)(sum(p in 1..products)(use[r, p] * make[p]) <= stock[r]);
solve maximize sum(p in 1..products)(profit[p] * make[p]);
