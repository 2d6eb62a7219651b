% Choose the most valuable items that fit in every dimension.
int: items;
int: dimensions;
array[1..dimensions] of int: capacity;
array[1..dimensions, 1..items] of int: weight;
array[1..items] of int: value;
array[1..items] of var 0..1: take;
constraint forall(d in 1..dimensions)(sum(i in 1..items)(weight[d, i] * take[i]) <= capacity[d]);
solve maximize sum(i in 1..items)(value[i] * take[i]);
