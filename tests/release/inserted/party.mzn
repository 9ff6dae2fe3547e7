% Progressive party: periods are interchangeable; so are boats of one capacity and crews of one size.
include "lex_lesseq.mzn";
include "value_precede.mzn";
include "alldifferent.mzn";
include "bin_packing_capa.mzn";
int: boats;  int: crews;  int: periods;
set of int: Boat = 1..boats;
set of int: Crew = 1..crews;
set of int: Period = 1..periods;
array[Crew] of int: size;
array[Boat] of int: capacity;
array[Crew, Period] of var Boat: host;
constraint forall(c in Crew)(alldifferent([host[c, p] | p in Period]));
constraint forall(p in Period)(bin_packing_capa(capacity, [host[c, p] | c in Crew], size));
constraint forall(c, d in Crew where c < d)(sum(p in Period)(host[c, p] = host[d, p]) <= 1);
% symtui: some rows of host (Crew) are interchangeable (equal size)
constraint symmetry_breaking_constraint(
  forall(i, j in Crew where i < j /\ size[i] = size[j])(lex_lesseq(host[i, ..], host[j, ..]))
);
% symtui: columns of host (Period) are interchangeable
constraint symmetry_breaking_constraint(
  forall(i in Period where i < max(Period))(lex_lesseq(host[.., i], host[.., i + 1]))
);
% symtui: some values of Boat are interchangeable (equal capacity)
constraint symmetry_breaking_constraint(
  forall(i, j in Boat where i < j /\ capacity[i] = capacity[j])(value_precede(i, j, array1d(host)))
);
% symtui: combinations of the symmetries above
constraint symmetry_breaking_constraint(
  if boats = 4 /\
     crews = 4 /\
     periods = 2 /\
     if index_set(size) = 1..4 then array1d(size) = [2, 3, 2, 4] else false endif /\
     if index_set(capacity) = 1..4 then array1d(capacity) = [6, 4, 6, 6] else false endif then
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[4, 1]],
      [host[3, 2], host[3, 1], host[2, 2], host[4, 2]]
    ) /\
    lex_lesseq(
      [host[1, 1], host[2, 1], host[3, 1], host[4, 1]],
      [[3, 2, 1, 4][host[1, 2]], [3, 2, 1, 4][host[2, 2]], [3, 2, 1, 4][host[3, 2]], [3, 2, 1, 4][host[4, 2]]]
    ) /\
    lex_lesseq(array1d(host), [[4, 2, 1, 3][host[[3, 2, 1, 4][a], b]] | a in Crew, b in Period]) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[2, 2], host[4, 1], host[4, 2]],
      [[4, 2, 3, 1][host[3, 1]], [4, 2, 3, 1][host[3, 2]], [4, 2, 3, 1][host[2, 1]], [4, 2, 3, 1][host[2, 2]], [4, 2, 3, 1][host[4, 1]], [4, 2, 3, 1][host[4, 2]]]
    ) /\
    lex_lesseq(array1d(host), [[3, 2, 4, 1][host[[3, 2, 1, 4][a], 3 - b]] | a in Crew, b in Period]) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[4, 1]],
      [[1, 2, 4, 3][host[3, 2]], [1, 2, 4, 3][host[3, 1]], [1, 2, 4, 3][host[2, 2]], [1, 2, 4, 3][host[4, 2]]]
    ) /\
    lex_lesseq(array1d(host), [[4, 2, 1, 3][host[[3, 2, 1, 4][a], 3 - b]] | a in Crew, b in Period]) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[2, 2], host[4, 1], host[4, 2]],
      [[3, 2, 1, 4][host[3, 1]], [3, 2, 1, 4][host[3, 2]], [3, 2, 1, 4][host[2, 1]], [3, 2, 1, 4][host[2, 2]], [3, 2, 1, 4][host[4, 1]], [3, 2, 1, 4][host[4, 2]]]
    ) /\
    lex_lesseq(array1d(host), [[3, 2, 4, 1][host[[3, 2, 1, 4][a], b]] | a in Crew, b in Period]) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[4, 1]],
      [[4, 2, 3, 1][host[3, 2]], [4, 2, 3, 1][host[3, 1]], [4, 2, 3, 1][host[2, 2]], [4, 2, 3, 1][host[4, 2]]]
    ) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[2, 2], host[4, 1], host[4, 2]],
      [[1, 2, 4, 3][host[3, 1]], [1, 2, 4, 3][host[3, 2]], [1, 2, 4, 3][host[2, 1]], [1, 2, 4, 3][host[2, 2]], [1, 2, 4, 3][host[4, 1]], [1, 2, 4, 3][host[4, 2]]]
    ) /\
    lex_lesseq(
      [host[1, 1], host[1, 2], host[2, 1], host[4, 1]],
      [[3, 2, 1, 4][host[3, 2]], [3, 2, 1, 4][host[3, 1]], [3, 2, 1, 4][host[2, 2]], [3, 2, 1, 4][host[4, 2]]]
    )
  else true endif
);
solve satisfy;
