//! `check`, `break` and `export`, on good and bad input.

use crate::support::{Folder, in_project};

const SUM: &str = "array[1..4] of var 0..5: x;\nconstraint sum(x) = 9;\nsolve satisfy;\n";

#[test]
fn a_model_alone_prints_the_report_when_the_output_is_no_terminal() {
    let folder = Folder::with(&[("sum.csp", SUM)]);
    let ended = folder.run(&["sum.csp"]);
    assert_eq!((ended.status, &ended.stdout), (Some(0), &folder.run(&["check", "sum.csp"]).stdout));
    assert!(
        ended.stdout.contains("`x` are interchangeable (24 ways)")
            && ended.stdout.contains("sum.csp:1:26")
    );
}

#[test]
fn each_error_has_its_code_place_and_cause() {
    let errors = [
        ("var 1..3: x;\nconstraint x > ;", "syntax", 2, "expected"),
        ("var 1..3: size;\nconstraint siez > 1;", "name", 2, "`size`"),
        ("var 1..3: x;\nconstraint x + 1;", "type", 2, "Boolean"),
        ("array[1..2] of int: a = [1, 2];\nint: b = a[3];\nvar 0..b: x;", "evaluation", 2, "1..2"),
        ("int: n = 0;\nint: b = 4 div n;\nvar 0..b: x;", "evaluation", 2, "zero"),
        ("int: n = 4611686018427387904;\nint: b = n * n;\nvar 0..b: x;", "evaluation", 2, "64"),
        ("var 1..9: x;\nconstraint forall(i, j in 1..10^6)(i + j > 0);", "limit", 2, "tuples"),
        ("\narray[1..10^9] of var 1..10^9: x;", "limit", 2, "--max-size"),
    ];
    for (model, code, line, cause) in errors {
        let folder = Folder::with(&[("m.csp", model)]);
        let ended = folder.run(&["check", "m.csp", "--json"]);
        let report = ended.json();
        let error = report["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .find(|d| d["severity"] == "error")
            .expect(model);
        assert_eq!(
            (ended.status, error["code"].as_str(), error["line"].as_u64()),
            (Some(1), Some(code), Some(line))
        );
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
        assert!(folder.run(&["check", "m.csp"]).stdout.contains(model.lines().nth(1).unwrap()));
        assert_eq!(folder.run(&["break", "m.csp", "--write"]).status, Some(1));
        assert_eq!(folder.read("m.csp"), model.as_bytes());
    }
}

#[test]
fn an_unreadable_file_or_wrong_usage_exits_with_2() {
    let folder = Folder::with(&[("sum.csp", SUM)]);
    for arguments in [
        &["check", "gone.csp"][..],
        &["check", "sum.csp", "gone.dzn"],
        &["check", "sum.csp", "--time-limit", "gone"],
    ] {
        let ended = folder.run(arguments);
        assert!(ended.status == Some(2) && ended.stderr.contains("gone"), "{}", ended.stderr);
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let folder = Folder::with(&[]);
    let (help, completions) =
        (folder.run(&["--help"]).stdout, folder.run(&["completions", "bash"]).stdout);
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    for command in
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help")
    {
        assert!(
            folder.run(&[command, "--help"]).stdout.contains(&format!("  symtui {command}")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
    assert_eq!(
        folder.run(&["--version"]).stdout,
        format!("symtui {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn missing_data_is_named_and_is_no_error() {
    let ended = Folder::with(&[]).run(&[
        "check",
        in_project("examples/bibd.csp").to_str().unwrap(),
        "--no-data",
    ]);
    assert_eq!(ended.status, Some(0));
    assert!(
        ["missing-data", "`lambda`", "-D", "rows and columns"]
            .iter()
            .all(|part| ended.stdout.contains(part))
    );
}

#[test]
fn running_out_of_time_is_said_and_names_the_option() {
    let model = in_project("tests/cases/queens_pairs.mzn");
    let report = Folder::with(&[])
        .run(&["check", model.to_str().unwrap(), "-D", "n=300", "--time-limit", "0", "--json"])
        .json();
    assert_eq!(
        (&report["finished"], &report["diagnostics"][0]["code"]),
        (&false.into(), &"unfinished".into())
    );
    assert!(report["diagnostics"][0]["message"].as_str().unwrap().contains("--time-limit"));
}

#[test]
fn break_only_adds_lines_wherever_the_solve_item_is() {
    let constraint = "% symtui: entries of x are interchangeable\nconstraint symmetry_breaking_constraint(increasing(x));\n";
    let include = "include \"increasing.mzn\";\n";
    let (declare, sum) = ("array[1..4] of var 0..5: x;\n", "constraint sum(x) = 9");
    let placements = [
        (
            format!("% top\n{declare}{sum};\n\n% go\nsolve satisfy"),
            format!("% top\n{include}{declare}{sum};\n\n{constraint}% go\nsolve satisfy"),
        ),
        (
            format!("{declare}{sum}; solve satisfy;"),
            format!("{include}{declare}{sum}; \n{constraint}solve satisfy;"),
        ),
        (format!("{declare}{sum}; % end"), format!("{include}{declare}{sum}; % end\n{constraint}")),
        (format!("{declare}{sum}"), format!("{include}{declare}{constraint}{sum}")),
        (
            format!("include \"globals.mzn\";\n{declare}{sum};\n"),
            format!("include \"globals.mzn\";\n{declare}{sum};\n{constraint}"),
        ),
    ];
    for (before, after) in placements {
        let folder = Folder::with(&[("m.mzn", &before), ("broken.mzn", &after)]);
        assert_eq!(folder.run(&["break", "m.mzn"]).stdout, after);
        assert_eq!(folder.run(&["break", "broken.mzn"]).stdout, after);
    }
}

#[test]
fn the_graph_of_a_steiner_system_is_no_larger_than_the_papers() {
    let model = in_project("tests/cases/triples.mzn");
    let run = |more: &[&str]| {
        Folder::with(&[]).run(&[more, &[model.to_str().unwrap(), "-D", "n=7;blocks=7"]].concat())
    };
    assert_eq!(run(&["check", "--json"]).json()["variable_order"], "5040");
    let graph = run(&["export", "--to", "dimacs"]).stdout;
    let sizes: Vec<usize> = graph
        .lines()
        .find_map(|line| line.strip_prefix("p edge "))
        .unwrap()
        .split(' ')
        .map(|size| size.parse().unwrap())
        .collect();
    assert!(sizes[0] <= 231 && sizes[1] <= 336, "{sizes:?}");
}

#[test]
#[ignore = "needs MiniZinc"]
fn minizinc_solves_every_example_once_it_is_broken() {
    for path in crate::files::examples() {
        let folder = Folder::with(&[]);
        let data = Some(path.with_extension("dzn")).filter(|data| data.exists());
        folder.write("broken.csp", folder.run(&["break", path.to_str().unwrap()]).bytes);
        folder.write("broken.mzn", folder.run(&["export", "broken.csp", "--to", "mzn"]).bytes);
        let mut minizinc = std::process::Command::new("minizinc");
        let solved = minizinc
            .args(["--solver", "gecode", "-G", "std"])
            .arg(folder.path("broken.mzn"))
            .args(data)
            .output()
            .unwrap();
        let solved = crate::support::Ended::from(solved);
        assert!(
            solved.stdout.contains("----------"),
            "{path:?}: {}{}",
            solved.stdout,
            solved.stderr
        );
    }
}

#[test]
fn the_summary_promises_each_class_only_if_the_audit_does() {
    let sorted = format!("{SUM}constraint symmetry_breaking_constraint(increasing(x));\n");
    let conflicting = format!("{sorted}constraint symmetry_breaking_constraint(x[1] >= x[4]);\n");
    for (model, is_sound) in [(sorted, true), (conflicting, false)] {
        let said = Folder::with(&[("m.csp", &model)]).run(&["check", "m.csp"]).stdout;
        assert_eq!(said.contains("one solution of each class"), is_sound, "{said}");
        assert_eq!(said.contains("warning"), !is_sound, "{said}");
    }
}

#[test]
fn what_holds_for_all_data_is_broken_in_an_instance_that_is_too_large() {
    let model = "int: n = 300; array[1..n] of var 1..n: x;
constraint forall(i, j in 1..n where i != j)(x[i] * x[j] != 6);\n";
    let folder = Folder::with(&[("m.csp", model)]);
    let checked = folder.run(&["check", "m.csp", "--max-size", "2000"]);
    assert!(checked.stdout.contains("error[limit]") && checked.stdout.contains("for all data"));
    let broken = folder.run(&["break", "m.csp", "--max-size", "2000"]);
    assert_eq!(broken.status, Some(0), "{}", broken.stderr);
    assert!(broken.stderr.contains("too large"), "{}", broken.stderr);
    assert_eq!(broken.stdout, folder.run(&["break", "m.csp", "--level", "variables"]).stdout);
    assert!(broken.stdout.contains("symmetry_breaking_constraint"));
}
