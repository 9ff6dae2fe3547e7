% Each person has some meetings in a row of the list, and loses by a clash, or by the first slot.
include "nvalue_fn.mzn";
int: people;
int: each;
int: slots;
bool: dislikes_first;
array[1..2 * people + each] of var 1..slots: slot;
solve minimize sum(p in 1..people)(
  (1 + p mod 3) * (each - nvalue([slot[2 * p + m] | m in 1..each]))
  + dislikes_first * (slot[2 * p + 1] = 1)
);
