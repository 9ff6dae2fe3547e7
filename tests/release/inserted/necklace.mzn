% A directed ring: rotations only.
include "lex_lesseq.mzn";
int: n;
array[0..n - 1] of var 0..3: bead;
constraint forall(i in 0..n - 1)(bead[i] != bead[(i + 1) mod n] + 1);
% symtui: bead can be rotated and can be permuted together with its values
constraint symmetry_breaking_constraint(
  if n = 6 then
    forall(k in 1..5)(lex_lesseq([bead[i] | i in 0..k - 1], [bead[(i + k) mod 6] | i in 0..k - 1])) /\
    bead[0] <= 3 - bead[0] /\
    lex_lesseq([bead[0], bead[1], bead[2]], [3 - bead[5], 3 - bead[4], 3 - bead[3]]) /\
    lex_lesseq([bead[0], bead[2], bead[3]], [3 - bead[1], 3 - bead[5], 3 - bead[4]]) /\
    lex_lesseq([bead[0], bead[1], bead[2]], [3 - bead[4], 3 - bead[3], 3 - bead[2]]) /\
    lex_lesseq([bead[0], bead[1]], [3 - bead[2], 3 - bead[1]]) /\
    lex_lesseq([bead[0], bead[1], bead[4]], [3 - bead[3], 3 - bead[2], 3 - bead[5]])
  else true endif
);
solve satisfy;
