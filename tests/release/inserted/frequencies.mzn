% Four radio links. Operands are written in mixed order on purpose.
include "lex_lesseq.mzn";
array[0..3] of var 0..8: f;
constraint abs(f[1] - f[0]) = 3;
constraint 3 = abs(f[0] - f[3]);
constraint abs(f[2] - f[1]) > 2;
constraint 2 < abs(f[3] - f[2]);
% symtui: f[1] and f[3] are interchangeable
constraint symmetry_breaking_constraint(f[1] <= f[3]);
% symtui: f can also have its values permuted
constraint symmetry_breaking_constraint(
  lex_lesseq(
    [f[0], f[1], f[2], f[3]],
    [[8, 7, 0, 5, 4, 3, 2, 1, 6][f[0] + 1], 8 - f[1], 8 - f[2], 8 - f[3]]
  ) /\
  lex_lesseq(
    [f[0], f[1], f[2], f[3]],
    [[2, 1, 0, 5, 4, 3, 8, 7, 6][f[0] + 1], 8 - f[1], 8 - f[2], 8 - f[3]]
  )
);
solve satisfy;
