% Each number says how often its index occurs, and one of them is picked by a variable index.
include "globals.mzn";
array[0..7] of var 0..7: s;
var 0..7: pick;
constraint forall(i in 0..7)(count(s, i) = s[i]);
constraint s[s[pick]] > 0;
solve satisfy;
