% Seven queens whose first half is lexicographically below their second.
include "globals.mzn";
array[1..7] of var 1..7: q;
constraint all_different(q) /\ all_different([q[i] + i | i in 1..7]) /\ all_different([i - q[i] | i in 1..7]);
constraint lex_less(q[1..3], q[5..7]);
solve satisfy;
