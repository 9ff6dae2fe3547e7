% One sum, all of whose terms are interchangeable.
int: n;
array[1..n] of var 0..9: x;
constraint sum(x) = 4 * n;
solve satisfy;
