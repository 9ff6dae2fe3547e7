% Identical parts that only the objective joins. Each is a ring of five around a hub.
int: n;
array[1..n, 0..4] of var 0..9: rim;
array[1..n] of var 0..40: hub;
constraint forall(c in 1..n, i in 0..4)(rim[c, i] * rim[c, (i + 1) mod 5] >= 2);
constraint forall(c in 1..n)(sum(rim[c, ..]) <= hub[c]);
solve minimize sum(hub);
