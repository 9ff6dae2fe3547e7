% Overloads of later versions of MiniZinc, written as plainly as their documentation allows.

function var int: plain_count(array[int] of var opt int: x, var int: y) =
  sum(e in x)(occurs(e) /\ deopt(e) = y);
function var int: plain_count(array[int] of var set of int: x, var set of int: y) =
  sum(e in x)(e = y);
predicate plain_count(array[int] of any $T: x, any $U: y, var int: c) = c = plain_count(x, y);
predicate plain_count_neq(array[int] of any $T: x, any $U: y, var int: c) = c != plain_count(x, y);
predicate plain_count_leq(array[int] of any $T: x, any $U: y, var int: c) = c <= plain_count(x, y);
predicate plain_count_lt(array[int] of any $T: x, any $U: y, var int: c) = c < plain_count(x, y);
predicate plain_count_geq(array[int] of any $T: x, any $U: y, var int: c) = c >= plain_count(x, y);
predicate plain_count_gt(array[int] of any $T: x, any $U: y, var int: c) = c > plain_count(x, y);
