include "fzn_cumulative.mzn";

% A task without duration may lie within another, just as it takes nothing from a resource.
predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) = fzn_cumulative(s, d, [1 | start in s], 1);
