% Triples that meet at most once, on set variables. With n = 7 and 7 blocks: a Steiner system.
include "lex_greatereq.mzn";
include "value_precede_chain.mzn";
int: n;
int: blocks;
array[1..blocks] of var set of 1..n: block;
constraint forall(i in 1..blocks)(card(block[i]) = 3);
constraint forall(i, j in 1..blocks where i < j)(card(block[i] intersect block[j]) <= 1);
% symtui: entries of block are interchangeable
constraint symmetry_breaking_constraint(
  forall(i in 1..blocks - 1)(
    lex_greatereq([v in block[i] | v in 1..n], [v in block[i + 1] | v in 1..n])
  )
);
% symtui: values of block are interchangeable
constraint symmetry_breaking_constraint(value_precede_chain([v | v in 1..n], block));
solve satisfy;
