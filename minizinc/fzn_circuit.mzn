predicate ternsat_circuit(array[int] of var int: x, int: first);

% As in the standard library, no node follows itself, not even the only one.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) = 0 then true else
    forall(i in index_set(x))(x[i] != i) /\ ternsat_circuit(x, min(index_set(x)))
  endif;
