% A week of days (1), nights (2) and rests (3): no day after a night, at most two nights running, and two rests.
include "globals.mzn";
array[1..7] of var 1..3: shift;
var 0..7: nights = count(shift, 2);
constraint regular(shift, 3, 3, [| 1, 2, 1 | 0, 3, 1 | 0, 0, 1 |], 1, {1, 2});
constraint count_eq(shift, 3, 2) /\ nights > 0;
solve satisfy;
