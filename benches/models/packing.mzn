% Bin packing: put the items into the fewest bins.
int: items;
int: bins;
int: capacity;
array[1..items] of int: size;
array[1..items, 1..bins] of var 0..1: inside;
array[1..bins] of var 0..1: used;
constraint forall(i in 1..items)(sum(b in 1..bins)(inside[i, b]) = 1);
constraint forall(b in 1..bins)(sum(i in 1..items)(size[i] * inside[i, b]) <= capacity * used[b]);
constraint forall(b in 2..bins)(used[b] <= used[b - 1]);
solve minimize sum(used);
