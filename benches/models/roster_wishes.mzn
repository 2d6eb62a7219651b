% Share the shifts out evenly, one person to a shift, and grant the weightiest wishes.
int: staff;
int: days;
int: shifts;
array[1..staff, 1..days, 1..shifts] of int: wish;
int: least = days * shifts div staff;
array[1..staff, 1..days, 1..shifts] of var bool: works;
constraint forall(d in 1..days, s in 1..shifts)(sum(p in 1..staff)(works[p, d, s]) = 1);
constraint forall(p in 1..staff)(sum(d in 1..days, s in 1..shifts)(works[p, d, s]) >= least);
constraint forall(p in 1..staff)(sum(d in 1..days, s in 1..shifts)(works[p, d, s]) <= least + 1);
constraint forall(p in 1..staff, d in 1..days)(sum(s in 1..shifts)(works[p, d, s]) <= 1);
% Nobody has the first shift after the last.
constraint forall(p in 1..staff, d in 2..days)(works[p, d - 1, shifts] + works[p, d, 1] <= 1);
solve maximize sum(p in 1..staff, d in 1..days, s in 1..shifts)(wish[p, d, s] * works[p, d, s]);
