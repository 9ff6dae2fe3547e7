% Social golfers: players, weeks, and the group numbers of each week on their own.
include "lex_lesseq.mzn";
include "value_precede_chain.mzn";
int: groups;  int: size;  int: weeks;
set of int: Player = 1..groups * size;
array[1..weeks, Player] of var 1..groups: group;
constraint forall(w in 1..weeks, g in 1..groups)(sum(p in Player)(group[w, p] = g) = size);
constraint forall(p, q in Player where p < q)(sum(w in 1..weeks)(group[w, p] = group[w, q]) <= 1);
% symtui: rows of group are interchangeable
constraint symmetry_breaking_constraint(
  forall(i in 1..weeks - 1)(lex_lesseq(group[i, ..], group[i + 1, ..]))
);
% symtui: columns of group are interchangeable
constraint symmetry_breaking_constraint(
  forall(i in Player where i < max(Player))(lex_lesseq(group[.., i], group[.., i + 1]))
);
% symtui: values of group are interchangeable within each row
constraint symmetry_breaking_constraint(
  forall(s in 1..weeks)(value_precede_chain([v | v in 1..groups], group[s, ..]))
);
solve satisfy;
