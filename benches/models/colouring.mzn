% Colours a grid with diagonals so that neighbours clash least.
int: rows;
int: columns;
int: colours;
array[1..rows, 1..columns] of var 1..colours: colour;
solve minimize sum(r, s in 1..rows, c, d in 1..columns where s - r in 0..1 /\ abs(d - c) <= 1 /\ [r, c] < [s, d])(
  (1 + (r * d + c) mod 5) * (colour[r, c] = colour[s, d])
);
