% Three pairs out of five players that share at most one player, and a captain in one of them.
array[1..3] of var set of 1..5: team;
var 1..3: first;
var 1..5: captain;
constraint forall(t in team)(card(t) = 2) /\ forall(i, j in 1..3 where i < j)(card(team[i] intersect team[j]) <= 1);
constraint captain in team[first] /\ captain > 3 /\ 1 in team[1] diff team[2];
constraint team[1] union team[2] union team[3] = 1..5 /\ not (team[3] subset team[1] symdiff team[2]);
solve satisfy;
