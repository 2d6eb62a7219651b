predicate ternsat_circuit(array[int] of var int: xs, int: first);

% As in the standard library, no node follows itself, not even the only one.
predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else
    forall(i in index_set(xs))(xs[i] != i) /\ ternsat_circuit(xs, min(index_set(xs)))
  endif;
