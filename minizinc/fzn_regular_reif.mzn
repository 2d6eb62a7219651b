% State 0 rejects for good, and symbol 0 stands for every value outside the alphabet. So each word has exactly one run.
include "fzn_table_int.mzn";

predicate fzn_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) =
  let {
    array[int] of var int: symbols = [if x in 1..S then x else 0 endif | x in xs];
    array[0..length(xs)] of var 0..Q: state;
    array[int] of int: moves =
      [[q, s, if q > 0 /\ s > 0 then d[q, s] else 0 endif][part] | q in 0..Q, s in 0..S, part in 1..3];
  } in
    state[0] = q0 /\ (b <-> state[length(xs)] in F) /\
    forall(i in 1..length(xs))(ternsat_table_int([state[i - 1], symbols[i], state[i]], moves));
