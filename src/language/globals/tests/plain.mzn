% Overloads that MiniZinc 2.6 lacks or gets wrong, written as plainly as their documentation allows.

function var int: or_else(var opt int: x, int: other) = if occurs(x) then deopt(x) else other endif;
function array[int] of var int: all_or_else(array[int] of var opt int: x, int: other) =
  array1d(index_set(x), [or_else(e, other) | e in x]);
function array[int] of var int: bits(array[int] of var opt bool: x, int: other) =
  array1d(index_set(x), [if occurs(e) then bool2int(deopt(e)) else other endif | e in x]);

predicate plain_all_different(array[int] of var int: x, set of int: except) =
  forall(i, j in index_set(x) where i < j)(x[i] != x[j] \/ x[i] in except);
function var int: plain_nvalue(array[int] of var opt int: x) =
  sum(v in -1..5)(plain_count(x, v) > 0);
predicate plain_nvalue(var int: n, array[int] of var opt int: x) = n = plain_nvalue(x);

function var int: plain_count(array[int] of var opt int: x, var opt int: y) =
  sum(e in x)(or_else(e, 9) = or_else(y, 9));
function var int: plain_count(array[int] of var set of int: x, var set of int: y) =
  sum(e in x)(e = y);
predicate plain_count(array[int] of var opt int: x, var opt int: y, var int: c) =
  c = plain_count(x, y);
predicate plain_count(array[int] of var set of int: x, var set of int: y, var int: c) =
  c = plain_count(x, y);
predicate plain_count_neq(array[int] of var opt int: x, var opt int: y, var int: c) =
  c != plain_count(x, y);
predicate plain_count_neq(array[int] of var set of int: x, var set of int: y, var int: c) =
  c != plain_count(x, y);
predicate plain_count_leq(array[int] of var opt int: x, var opt int: y, var int: c) =
  c <= plain_count(x, y);
predicate plain_count_leq(array[int] of var set of int: x, var set of int: y, var int: c) =
  c <= plain_count(x, y);
predicate plain_count_lt(array[int] of var opt int: x, var opt int: y, var int: c) =
  c < plain_count(x, y);
predicate plain_count_lt(array[int] of var set of int: x, var set of int: y, var int: c) =
  c < plain_count(x, y);
predicate plain_count_geq(array[int] of var opt int: x, var opt int: y, var int: c) =
  c >= plain_count(x, y);
predicate plain_count_geq(array[int] of var set of int: x, var set of int: y, var int: c) =
  c >= plain_count(x, y);
predicate plain_count_gt(array[int] of var opt int: x, var opt int: y, var int: c) =
  c > plain_count(x, y);
predicate plain_count_gt(array[int] of var set of int: x, var set of int: y, var int: c) =
  c > plain_count(x, y);
predicate plain_sliding_among(int: low, int: up, int: w, array[int] of var int: x, set of int: v) =
  forall(i in 0..length(x) - w)(sum(j in 1..w)(array1d(x)[i + j] in v) in low..up);
predicate plain_sliding_among(int: low, int: up, int: w, array[int] of var int: x, bool: v) =
  plain_sliding_among(low, up, w, x, {bool2int(v)});
function array[int] of var int: plain_global_cardinality(
  array[int] of var opt int: x, array[int] of int: cover
) = global_cardinality(all_or_else(x, 9), cover);
function array[int] of var int: plain_global_cardinality_closed(
  array[int] of var opt int: x, array[int] of int: cover
) = let {
  constraint forall(e in x)(or_else(e, 9) in array2set(cover) union {9});
} in plain_global_cardinality(x, cover);

predicate plain_increasing(array[int] of var opt int: x) =
  forall(i, j in index_set(x) where i < j)(or_else(x[i], -9) <= or_else(x[j], 9));
predicate plain_decreasing(array[int] of var opt int: x) =
  forall(i, j in index_set(x) where i < j)(or_else(x[i], 9) >= or_else(x[j], -9));
predicate plain_strictly_increasing(array[int] of var set of int: x) =
  forall(i, j in index_set(x) where i < j)(x[i] < x[j]);
predicate plain_strictly_decreasing(array[int] of var set of int: x) =
  forall(i, j in index_set(x) where i < j)(x[j] < x[i]);
predicate plain_seq_precede_chain(array[int] of var set of int: x) =
  forall(j in index_set(x), v in 2..3)(
    v in x[j] -> exists(i in index_set(x), u in v - 1..3 where i < j)(u in x[i]));
predicate plain_var_perm_sym(array[int] of var int: x, array[int, int] of int: p) =
  forall(a, b in index_set_1of2(p))(
    lex_lesseq(x, [x[p[b, k]] | i in index_set(x), k in index_set_2of2(p) where p[a, k] = i]));
predicate plain_var_sqr_sym(array[int, int] of var int: x) =
  let { int: n = card(index_set_1of2(x)) } in forall(turn, down, across in 0..1)(
    lex_lesseq(array1d(x), [
      let { int: r = [i, n + 1 - i][down + 1]; int: c = [j, n + 1 - j][across + 1] } in
      if turn = 1 then x[c, r] else x[r, c] endif
    | i, j in 1..n]));

function var opt int: if_any(var bool: found, var int: index) =
  let { var opt -1..9: r; constraint if found then r = index else absent(r) endif } in r;
function var int: plain_arg_max(array[int] of var opt bool: x) = arg_max(bits(x, -1));
function var int: plain_arg_min(array[int] of var opt bool: x) = arg_min(bits(x, 2));
function var opt int: plain_arg_max_weak(array[int] of var opt bool: x) =
  if_any(exists(e in x)(occurs(e)), plain_arg_max(x));
function var opt int: plain_arg_min_weak(array[int] of var opt bool: x) =
  if_any(exists(e in x)(occurs(e)), plain_arg_min(x));
function var opt int: plain_arg_val_weak(array[int] of var opt int: x, var opt int: v) =
  if_any(plain_count(x, v) > 0,
    min(i in index_set(x))(if or_else(x[i], 9) = or_else(v, 9) then i else 9 endif));
function var int: plain_arg_val(array[int] of var opt int: x, var opt int: v) =
  let { constraint plain_count(x, v) > 0 } in or_else(plain_arg_val_weak(x, v), 0);

predicate plain_inverse(array[int] of var opt int: f, array[int] of var opt int: g) =
  inverse_in_range(all_or_else(f, 9), all_or_else(g, 9)) /\
  forall(e in f)(or_else(e, 9) in index_set(g) union {9}) /\
  forall(e in g)(or_else(e, 9) in index_set(f) union {9});
function array[int] of var opt int: plain_inverse(array[int] of var opt int: f) = let {
  array[lb_array(f)..ub_array(f)] of var opt index_set(f): g;
  constraint plain_inverse(f, g);
} in g;

function var int: weight(array[int] of var opt int: bin, array[int] of int: w, int: b) =
  sum(i in index_set(bin))(w[i] * (or_else(bin[i], 9) = b));
predicate plain_bin_packing(int: c, array[int] of var opt int: bin, array[int] of int: w) =
  forall(b in -1..5)(weight(bin, w, b) <= c);
predicate plain_bin_packing_load(
  array[int] of var int: load, array[int] of var opt int: bin, array[int] of int: w
) = forall(e in bin)(or_else(e, 9) in index_set(load) union {9}) /\
  forall(b in index_set(load))(load[b] = weight(bin, w, b));
predicate plain_bin_packing_capa(
  array[int] of int: c, array[int] of var opt int: bin, array[int] of int: w
) = let { array[index_set(c)] of var 0..12: load } in
  plain_bin_packing_load(load, bin, w) /\ forall(b in index_set(c))(load[b] <= c[b]);
function array[int] of var int: plain_bin_packing_load(
  array[int] of var opt int: bin, array[int] of int: w
) = [weight(bin, w, b) | b in lb_array(bin)..ub_array(bin)];

predicate plain_cumulatives(
  array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r,
  array[int] of var int: m, array[int] of var int: b, bool: upper
) = forall(e in m)(e in index_set(b)) /\ forall(k in index_set(b), t in 0..6)(let {
  array[int] of var bool: runs =
    [m[i] = k /\ t - or_else(s[i], 9) in 0..3 /\ t < or_else(s[i], 9) + d[i] | i in index_set(s)];
  var int: used = sum(i in index_set(runs))(runs[i] * array1d(r)[i]);
} in exists(runs) -> if upper then used <= b[k] else used >= b[k] endif);
predicate plain_cumulatives(
  array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r,
  array[int] of var int: m, array[int] of var int: b
) = plain_cumulatives(s, d, r, m, b, true);

% The rest only leave out counts, or lay a table flat.
predicate plain_geost(
  array[int, int] of int: size, array[int, int] of int: offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind
) = geost(card(index_set_2of2(x)), size, offset, shape, x, kind);
predicate plain_geost_bb(
  array[int, int] of int: size, array[int, int] of int: offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind,
  array[int] of var int: l, array[int] of var int: u
) = geost_bb(card(index_set_2of2(x)), size, offset, shape, x, kind, l, u);
predicate plain_geost_smallest_bb(
  array[int, int] of int: size, array[int, int] of int: offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind,
  array[int] of var int: l, array[int] of var int: u
) = geost_smallest_bb(card(index_set_2of2(x)), size, offset, shape, x, kind, l, u);
predicate plain_table(array[int] of var int: x, array[int] of int: t) =
  table(array1d(x), array2d(1..length(t) div length(x), 1..length(x), t));
predicate plain_regular(
  array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0, set of int: F
) = regular(x, Q, S, array2d(1..Q, 1..S, d), q0, F);
predicate plain_regular_nfa(
  array[int] of var int: x, array[int, int] of set of int: d, int: q0, set of int: F
) = let { array[0..length(x)] of var index_set_1of2(d): q } in
  q[0] = q0 /\ q[length(x)] in F /\ forall(i in 1..length(x))(q[i] in d[q[i - 1], array1d(x)[i]]);
predicate plain_regular(
  array[int] of var int: x, array[int, int] of opt int: d, int: q0, set of int: F
) = plain_regular_nfa(x, arrayXd(d, [if occurs(q) then {deopt(q)} else {} endif | q in d]), q0, F);
predicate plain_steiner(
  array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = steiner(length(ns), length(es), from, to, w, ns, es, K);
predicate plain_dsteiner(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = dsteiner(length(ns), length(es), from, to, w, r, ns, es, K);
predicate plain_weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: es, var int: K
) = weighted_spanning_tree(max(from ++ to), length(es), from, to, w, es, K);
predicate plain_d_weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: r,
  array[int] of var bool: es, var int: K
) = d_weighted_spanning_tree(max(from ++ to), length(es), from, to, w, r, es, K);

% The library's leaves the order of a single entry free.
predicate plain_arg_sort(array[int] of var int: x, array[int] of var int: p) =
  array1d(p) = arg_sort(x);
