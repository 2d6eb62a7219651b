% A shortest tour of eight towns.
include "globals.mzn";
array[1..8, 1..8] of int: distance = array2d(1..8, 1..8, [(37 * i + 11 * j * j) mod 53 | i, j in 1..8]);
array[1..8] of var 1..8: next;
constraint circuit(next);
solve minimize sum(i in 1..8)(distance[i, next[i]]);
