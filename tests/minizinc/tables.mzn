% Overlapping tables over domains with holes and negative values, one of them reified.
include "globals.mzn";
array[1..4] of var {-3, -1, 0, 2, 5}: x;
array[1..2] of var bool: on;
array[int, int] of int: rows = [| -3, 0, 2 | -1, 2, 5 | 0, 2, -3 | 2, 5, 0 | 2, -3, 0 | 5, 0, 2 | 0, 2, 5 | 4, 4, 4 |];
constraint table(x[1..3], rows) /\ (on[1] <-> table([x[2], x[3], x[4]], rows));
constraint table(on, [| true, false | false, true | true, true |]);
solve satisfy;
