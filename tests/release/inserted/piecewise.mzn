% Three classes of interchangeable variables over five interchangeable values.
include "lex_greatereq.mzn";
include "nvalue_fn.mzn";
array[1..6] of var 1..5: x;
% symtui: entries {1, 2, 3} and {4, 5} of x are interchangeable
constraint symmetry_breaking_constraint(forall(i in 1..2)(x[i] <= x[i + 1]) /\ x[4] <= x[5]);
% symtui: values of x are interchangeable
constraint symmetry_breaking_constraint(
  forall(i in 1..4)(
    lex_greatereq(
      [count(x[1..3], i), count(x[4..5], i), x[6] = i],
      [count(x[1..3], i + 1), count(x[4..5], i + 1), x[6] = i + 1]
    )
  )
);
solve minimize nvalue(x[1..3]) + 10 * nvalue(x[4..5]) + 100 * nvalue(x);
