% n queens as most people write it. The mirror swaps the two diagonal constraints.
include "lex_greatereq.mzn";
include "lex_lesseq.mzn";
include "alldifferent.mzn";
int: n;
array[1..n] of var 1..n: q;
constraint alldifferent(q);
constraint alldifferent([q[i] + i | i in 1..n]);
constraint alldifferent([q[i] - i | i in 1..n]);
% symtui: q has the 8 symmetries of a square
constraint symmetry_breaking_constraint(
  if n = 8 then
    q[1] < q[8] /\
    q[1] <= 9 - q[1] /\
    lex_greatereq([q[a] = v | a in 1..n, v in 1..8], [q[v] = a | a in 1..n, v in 1..8]) /\
    lex_lesseq([q[1], q[2], q[3], q[4]], [9 - q[8], 9 - q[7], 9 - q[6], 9 - q[5]]) /\
    lex_greatereq([q[a] = v | a in 1..n, v in 1..8], [q[v] = 9 - a | a in 1..n, v in 1..8]) /\
    lex_greatereq([q[a] = v | a in 1..n, v in 1..8], [q[9 - v] = a | a in 1..n, v in 1..8]) /\
    lex_greatereq([q[a] = v | a in 1..n, v in 1..8], [q[9 - v] = 9 - a | a in 1..n, v in 1..8])
  else true endif
);
solve satisfy;
