include "lex_greatereq.mzn";
include "lex_lesseq.mzn";
include "value_precede_chain.mzn";
include "alldifferent.mzn";
int: n;
array[1..n, 1..n] of var 1..n: x;
constraint forall(i in 1..n)(alldifferent(x[i, ..]) /\ alldifferent(x[.., i]));
% symtui: rows of x are interchangeable
constraint symmetry_breaking_constraint(forall(i in 1..n - 1)(lex_lesseq(x[i, ..], x[i + 1, ..])));
% symtui: columns of x are interchangeable
constraint symmetry_breaking_constraint(forall(i in 1..n - 1)(lex_lesseq(x[.., i], x[.., i + 1])));
% symtui: values of x are interchangeable
constraint symmetry_breaking_constraint(value_precede_chain([v | v in 1..n], array1d(x)));
% symtui: x can also be transposed and can exchange positions with values
constraint symmetry_breaking_constraint(
  if n = 4 then
    lex_lesseq(
      [x[1, 2], x[1, 3], x[1, 4], x[2, 3], x[2, 4], x[3, 4]],
      [x[2, 1], x[3, 1], x[4, 1], x[3, 2], x[4, 2], x[4, 3]]
    ) /\
    lex_greatereq(
      [x[a, b] = v | a in 1..n, b in 1..n, v in 1..4],
      [x[a, v] = b | a in 1..n, b in 1..n, v in 1..4]
    )
  else true endif
);
solve satisfy;
