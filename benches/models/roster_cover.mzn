% Staff each shift as demanded at the least cost. The last shift of a day is the night.
int: staff;
int: days;
int: shifts;
int: least_days;
int: most_days;
int: longest_run;
array[1..days, 1..shifts] of int: demand;
array[1..staff, 1..days, 1..shifts] of int: cost;
array[1..staff, 1..days, 1..shifts] of var 0..1: works;
constraint forall(d in 1..days, s in 1..shifts)(sum(works[.., d, s]) >= demand[d, s]);
constraint forall(p in 1..staff, d in 1..days)(sum(works[p, d, ..]) <= 1);
constraint forall(p in 1..staff)(sum(works[p, .., ..]) >= least_days /\ sum(works[p, .., ..]) <= most_days);
% A day off ends each run of working days.
constraint forall(p in 1..staff, d in 1..days - longest_run)(sum(works[p, d..d + longest_run, ..]) <= longest_run);
% A night is followed by another night or by a day off.
constraint forall(p in 1..staff, d in 2..days, s in 1..shifts - 1)(works[p, d - 1, shifts] + works[p, d, s] <= 1);
% No working day stands alone.
constraint forall(p in 1..staff, d in 2..days - 1)(
  sum(works[p, d, ..]) <= sum(works[p, d - 1, ..]) + sum(works[p, d + 1, ..])
);
solve minimize sum(p in 1..staff, d in 1..days, s in 1..shifts)(cost[p, d, s] * works[p, d, s]);
