include "fzn_table_int.mzn";

% A table of the transitions for each step.
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  let {
    array[int] of var int: symbols = array1d(xs);
    array[0..length(xs)] of var 1..Q: state;
    array[int] of int: moves = [[q, s, d[q, s]][part] | q in 1..Q, s in 1..S where d[q, s] > 0, part in 1..3];
  } in
    state[0] = q0 /\ state[length(xs)] in F /\
    forall(i in 1..length(xs))(ternsat_table_int([state[i - 1], symbols[i], state[i]], moves));
