% The most valuable load, where the number of kinds taken is limited too.
array[1..8] of var 0..3: taken;
constraint sum(i in 1..8)((7 * i mod 11 + 3) * taken[i]) <= 61 /\ sum(i in 1..8)(taken[i] > 0) <= 4;
solve maximize sum(i in 1..8)((1013 * i mod 977 + 5000) * taken[i]);
