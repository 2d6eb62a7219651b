% The local variables can take many values in one solution, and must not multiply it.
var -6..6: x;
var -6..6: y;
constraint let { var 1..4: a; var 1..4: b; var bool: c } in x = a - b /\ (c \/ y > a);
constraint abs(x * y) mod 3 != 1 /\ y div 2 <= max(x, -1);
solve satisfy;
