include "fzn_cumulative.mzn";

% A task without duration may lie within another, just as it takes nothing from a resource.
predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  fzn_cumulative(start, duration, [1 | task in index_set(start)], 1);
