% A path with a random chord at each variable. Only the chords tell the inner variables apart.
int: n;
array[1..n] of 1..n: chord;
array[1..n] of var 1..4: x;
constraint forall(i in 1..n - 1)(x[i] != x[i + 1]);
constraint forall(i in 1..n)(x[i] + x[chord[i]] <= 6);
solve satisfy;
