% A walk from the first node passes all of them if it first returns after as many steps as there are nodes.
predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b else
    let {
      set of int: nodes = index_set(xs);
      int: first = min(nodes);
      int: steps = length(xs);
      array[nodes] of var nodes: next = array1d(nodes, [if x in nodes then x else first endif | x in xs]);
      array[0..steps] of var nodes: walk;
    } in
      walk[0] = first /\ forall(step in 1..steps)(walk[step] = next[walk[step - 1]]) /\
      (b <-> (
        forall(i in nodes)(xs[i] in nodes /\ xs[i] != i) /\
        forall(step in 1..steps - 1)(walk[step] != first) /\ walk[steps] = first
      ))
  endif;
