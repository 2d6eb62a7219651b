% Choose the most valuable items that fit.
int: items;
int: capacity;
array[1..items] of int: weight;
array[1..items] of int: value;
array[1..items] of var 0..1: take;
constraint sum(i in 1..items)(weight[i] * take[i]) <= capacity;
solve maximize sum(i in 1..items)(value[i] * take[i]);
