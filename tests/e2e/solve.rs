//! `symtui solve`, and the solver configuration that calls it.
#![cfg(unix)]

use std::process::{Command, Stdio};

use crate::stand_in::{STUBBORN, assert_all_end, folder, wait_until, with_script};
use crate::support::{Ended, Folder};

/// Prints its arguments, and then the model.
const ECHO: &str = r#"echo "$*"; for word; do case $word in *broken.mzn) cat "$word";; esac; done"#;
/// 92 solutions in 12 classes, for `n = 8`.
const QUEENS: &str = "include \"globals.mzn\"; int: n; array[1..n] of var 1..n: q;
    constraint all_different(q) /\\ all_different(i in 1..n)(q[i] + i) /\\ all_different(i in 1..n)(q[i] - i);";

fn solve(folder: &Folder, arguments: &[&str]) -> Ended {
    with_script(folder, &[&["solve"], arguments].concat()).output().unwrap().into()
}

#[test]
fn output_and_status_pass_through_and_the_model_stays_as_it_is() {
    let folder = folder(Some(r#"echo "broken=$broken $1 $2"; echo trouble >&2; exit 7"#));
    let before = folder.read("in/model.csp");
    let ended = solve(&folder, &["in/model.csp", "--", "-p", "2"]);
    assert_eq!((ended.status, &*ended.stdout), (Some(7), "broken=1 -p 2\n"));
    assert!(ended.stderr.ends_with("trouble\n"), "{}", ended.stderr);
    assert_eq!(folder.read("in/model.csp"), before);
    assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 1);
}

#[test]
fn data_among_the_flags_is_analysed_and_the_constraints_have_no_guard() {
    let folder = folder(Some(ECHO));
    folder.write("queens.mzn", QUEENS);
    // Beside the model, and so used unless other data is named.
    folder.write("queens.dzn", "n = 4;");
    folder.write("five.json", r#"{"n": 5}"#);
    folder.write("five.mpc", r#"{"cmdline-data": "n=5", "p": 2, "free-search": true}"#);
    for data in
        [&["-D", "n=5"][..], &["-Dn=5"], &["-d", "five.json"], &["five.json"], &["five.mpc"]]
    {
        let printed = solve(&folder, &[&["queens.mzn", "--"], data].concat()).stdout;
        assert!(printed.contains("q[5]") && !printed.contains("if n ="), "{data:?}: {printed}");
        assert!(!printed.contains("queens.dzn"), "{printed}");
    }
    let printed = solve(&folder, &["--", "five.mpc", "queens.mzn"]).stdout;
    assert!(printed.contains("-p 2") && printed.contains("--free-search"), "{printed}");
    let unread = solve(&folder, &["queens.mzn", "--", "--cmdline-json-data", r#"{"n": 5}"#]);
    assert_eq!((unread.status, &*unread.stdout), (Some(2), ""));
    for hidden in [r#"{"cmdline-json-data": "{}"}"#, r#"{"param-file": "five.mpc"}"#] {
        folder.write("hidden.mpc", hidden);
        let unread = solve(&folder, &["queens.mzn", "hidden.mpc"]);
        assert_eq!((unread.status, &*unread.stdout), (Some(2), ""), "{hidden}");
    }
}

#[test]
fn a_model_that_cannot_be_broken_is_solved_as_it_is() {
    let folder = folder(Some(ECHO));
    for (model, why) in [
        (
            "var 1..3: x; var 1..3: y; constraint x + 2 * y = 5; solve minimize x;",
            "nothing to break",
        ),
        ("var 1..3: x; constraint x <;", "the analysis failed"),
        ("int: n; array[1..n] of var 1..3: x; constraint sum(x) = 4;", "data is incomplete"),
    ] {
        folder.write("plain.mzn", model);
        let ended = solve(&folder, &["plain.mzn"]);
        assert_eq!((ended.status, &*ended.stdout), (Some(0), "plain.mzn\n"));
        assert!(ended.stderr.contains(why), "{}", ended.stderr);
    }
}

#[test]
fn a_race_goes_to_the_first_final_answer_or_else_to_the_better_one() {
    let open = |objective: u32| format!("printf '_objective = {objective};\\n----------\\n'");
    let after_the_other = "until [ -e pids ]; do sleep 0.01; done; answer 10 1 1";
    let json = r#"echo '{"type": "status", "status": "UNSATISFIABLE"}'"#;
    for (with, without, winner, printed) in [
        (STUBBORN, after_the_other, "without", "=========="),
        (after_the_other, STUBBORN, "with", "=========="),
        (&open(12), &open(11), "without", "= 11"),
        ("exit 1", &open(11), "without", "= 11"),
        (&open(12), json, "without", "UNSATISFIABLE"),
    ] {
        let folder = folder(Some(&format!("if [ \"$broken\" ]; then {with}\nelse {without}\nfi")));
        let ended = solve(&folder, &["in/model.csp", "--race"]);
        assert!(ended.stderr.contains(&format!("the run {winner} the")), "{}", ended.stderr);
        assert!(ended.status == Some(0) && ended.stdout.contains(printed), "{}", ended.stdout);
        if [with, without].contains(&STUBBORN) {
            assert_all_end(&folder);
        }
    }
}

#[test]
fn ctrl_c_ends_every_child() {
    let folder = folder(Some(STUBBORN));
    let mut symtui =
        with_script(&folder, &["solve", "in/model.csp"]).stderr(Stdio::null()).spawn().unwrap();
    wait_until("the solver starts", || folder.path("pids").exists());
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", symtui.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(symtui.wait().unwrap().code(), Some(130));
    assert_all_end(&folder);
}

#[test]
fn without_minizinc_or_with_itself_as_the_solver_it_says_so() {
    let ended = solve(&folder(None), &["in/model.csp"]);
    assert!(ended.status == Some(2) && ended.stderr.contains("no `minizinc` on the PATH"));
    let again = format!("exec '{}' solve in/model.csp", crate::support::BINARY);
    let ended = solve(&folder(Some(&again)), &["in/model.csp"]);
    assert!(ended.status == Some(2) && ended.stderr.contains("itself the solver"));
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_lists_one_solution_of_each_class_also_through_the_configuration() {
    let folder = Folder::with(&[("queens.mzn", QUEENS)]);
    let flags = ["-G", "std", "-a", "-D", "n=8"];
    let direct =
        folder.run(&[&["solve", "queens.mzn", "--", "--solver", "gecode"], &flags[..]].concat());
    assert_eq!(direct.stdout.matches("----------").count(), 12, "{}", direct.stderr);

    // MiniZinc 2.6 has older names for `inputType`.
    let configuration = folder.run(&["export", "--to", "msc"]).stdout;
    let older = configuration
        .replace(r#""inputType": "MZN""#, r#""supportsMzn": true, "supportsFzn": false"#);
    assert_ne!(older, configuration);
    folder.write("solvers/symtui.msc", older);
    let mut minizinc = Command::new("minizinc");
    minizinc.args(["--solver", "symtui", "--backend", "gecode", "queens.mzn"]).args(flags);
    minizinc.env("MZN_SOLVER_PATH", folder.path("solvers")).current_dir(folder.path(""));
    let through: Ended = minizinc.output().unwrap().into();
    assert_eq!(through.stdout.matches("----------").count(), 12, "{}", through.stderr);
}

#[test]
fn dpop_colours_a_ring_with_few_rows_and_refuses_a_clique() {
    let model = "int: n; int: reach; array[0..n - 1] of var 1..2: c;
        solve minimize sum(i in 0..n - 1, d in 1..reach)(c[i] = c[(i + d) mod n]);";
    let folder = Folder::with(&[("ring.mzn", model)]);
    let solve = |data| folder.run(&["solve", "ring.mzn", "-D", data, "--solver", "dpop"]);
    // An odd ring has one clash at least. Its messages are about two variables, but for the last.
    let ring = solve("n=21;reach=1").stdout;
    for line in ["_objective = 1;", "width=2", "rowsSent=39", "rowsWithoutSymmetry=78"] {
        assert!(ring.contains(line), "{ring}");
    }
    let clique = solve("n=41;reach=20");
    assert!(
        clique.status == Some(1) && clique.stderr.contains("a width of 40"),
        "{}",
        clique.stderr
    );
}
