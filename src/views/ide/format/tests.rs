use super::*;

const SPACES: Style = Style { width: 2, tabs: false };

fn formatted(text: &str, style: Style) -> String {
    applied(text, &format(text, style).expect("the text parses"))
}

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(formatted(before, SPACES), after);
    assert_eq!(formatted(after, SPACES), after);
}

/// `text` is left alone, and comes back once its indentation is gone.
#[track_caller]
fn check_indentation(text: &str) {
    check(&text.lines().map(|line| format!("{}\n", line.trim())).collect::<String>(), text);
}

#[test]
fn spaces_within_a_line() {
    check("array [ 1..n,S ]of var 0..1 :x::a ;", "array[1..n, S] of var 0..1: x :: a;\n");
    check(
        "constraint forall (i,j in S where i<j) (x [i,..]!=[- 1,2]/\\not(b));",
        "constraint forall(i, j in S where i < j)(x[i, ..] != [-1, 2] /\\ not (b));\n",
    );
    check("s={ i|i in 1..n-1 };t=2*a +b- -c;", "s = {i | i in 1..n-1}; t = 2*a + b - -c;\n");
    check(
        "a=let{int:k=1}in k;m=[|1,2|3,4|];",
        "a = let { int: k = 1 } in k; m = [| 1, 2 | 3, 4 |];\n",
    );
}

#[test]
fn strings_comments_and_tables_are_kept() {
    check("output[\"a  \\(x+ 1)\"] ;%  so\n", "output [\"a  \\(x+ 1)\"]; %  so\n");
    check("int:n;     % one\n           % two\n", "int: n;    % one\n           % two\n");
    check("m=[| 1, 20\n   |10,  2|];\n", "m = [| 1, 20\n     |10,  2|];\n");
    check("\n\n  /* a\n     b */\n\n\n\n\nint: n;  \n\n", "  /* a\n     b */\n\n\nint: n;\n");
}

#[test]
fn nesting_is_indented() {
    check_indentation(
        "\
predicate p(var int: x) =
  let {
    var int: y =
      x + 1;
  } in
  forall(i in S)(
    if i > 1 then
      x > i ->
        y > i /\\
        y < 9
    else
      exists(j in S)
        (y = j)
    endif
  );
",
    );
}

#[test]
fn what_was_lined_up_stays_so() {
    check(
        "constraint forall (i in S,\n                   j in S) (\nx[i] > j\n);\n",
        "constraint forall(i in S,\n                  j in S)(\n  x[i] > j\n);\n",
    );
    check("k=if a then 1\n  else 2 endif;\n", "k = if a then 1\n    else 2 endif;\n");
}

#[test]
fn tabs_and_line_ends_follow_the_user() {
    let style = Style { width: 4, tabs: true };
    assert_eq!(formatted("constraint\r\n  b;", style), "constraint\r\n\tb;\r\n");
}

#[test]
fn text_that_does_not_parse_is_left_alone() {
    assert!(format("constraint  (;", SPACES).is_none());
}

#[test]
fn any_layout_settles_in_one_pass() {
    let mut random = fastrand::Rng::with_seed(7);
    let cases = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let mut paths: Vec<_> = cases.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "mzn" || it == "dzn"));
    paths.sort();
    assert!(!paths.is_empty());
    for path in paths.iter().cycle().take(6 * paths.len()) {
        let text = std::fs::read_to_string(path).unwrap();
        let gaps = [" ", " ", " ", "  ", "\t", "\n", "\n  ", "\n    ", " % c\n ", " /* c */ "];
        let mut scattered = String::new();
        for word in words::read(&text, SPACES).iter().filter(|word| !word.token.is_comment()) {
            scattered += &text[word.range.clone()];
            scattered += random.choice(gaps).unwrap();
        }
        let style = Style { width: random.usize(2..5), tabs: random.bool() };
        let once = formatted(&scattered, style);
        assert_eq!(formatted(&once, style), once, "from\n{scattered}");
    }
}
