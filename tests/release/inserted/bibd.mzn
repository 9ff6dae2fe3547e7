% Balanced incomplete block design.
include "lex_lesseq.mzn";
int: v;  int: k;  int: lambda;
int: b = lambda * v * (v - 1) div (k * (k - 1));
int: r = lambda * (v - 1) div (k - 1);
array[1..v, 1..b] of var bool: m;
constraint forall(i in 1..v)(sum(j in 1..b)(m[i, j]) = r);
constraint forall(j in 1..b)(sum(i in 1..v)(m[i, j]) = k);
constraint forall(i, h in 1..v where i < h)(sum(j in 1..b)(m[i, j] /\ m[h, j]) = lambda);
% symtui: rows of m are interchangeable
constraint symmetry_breaking_constraint(forall(i in 1..v - 1)(lex_lesseq(m[i, ..], m[i + 1, ..])));
% symtui: columns of m are interchangeable
constraint symmetry_breaking_constraint(forall(i in 1..b - 1)(lex_lesseq(m[.., i], m[.., i + 1])));
solve satisfy;
