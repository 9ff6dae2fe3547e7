//! `check` for hooks and pull requests.

use crate::support::Folder;

/// A name in it, and its file's name, would be commands or links if they were not escaped.
const STALE: &str = "array[1..3] of var 0..2: '%0A{0}[a](b)';
constraint sum('%0A{0}[a](b)') = 3 /\\ '%0A{0}[a](b)'[1] > 0;
constraint symmetry_breaking_constraint(increasing('%0A{0}[a](b)'));
";

#[test]
fn github_gets_one_escaped_command_for_each_diagnostic() {
    let folder = Folder::with(&[("a,b %.csp", STALE)]);
    let ended = folder.run(&["check", "a,b %.csp", "--format", "github", "--deny-warnings"]);
    assert_eq!(ended.status, Some(1));
    assert!(ended.stdout.starts_with("::warning file=a%2Cb %25.csp,line=3,endLine=3,col="));
    assert!(ended.stdout.lines().all(|line| line.starts_with("::")), "{}", ended.stdout);
    assert!(ended.stdout.contains("%250A") && !ended.stdout.contains("'%0A"));
}

#[test]
fn sarif_has_the_results_of_each_model_and_checks_a_part_through_its_model() {
    let main = "array[1..3] of var 0..2: x; include \"parts/rule.mzn\";";
    let files =
        [("a b.csp", STALE), ("main.mzn", main), ("parts/rule.mzn", "constraint sum(x) = 3;")];
    let arguments =
        ["check", "--each", "a b.csp", "parts/rule.mzn", "main.mzn", "--format", "sarif"];
    let ended = Folder::with(&files).run(&arguments);
    let log = ended.json();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let place = |at: usize| &results[at]["locations"][0]["physicalLocation"];
    assert_eq!((ended.status, log["version"].as_str()), (Some(0), Some("2.1.0")));
    assert_eq!(
        (&results[0]["ruleId"], &results[0]["level"]),
        (&"stale-breaking".into(), &"warning".into())
    );
    assert_eq!(place(0)["artifactLocation"]["uri"], "a%20b.csp");
    assert_eq!(place(0)["region"]["startLine"], 3);
    let of_main =
        (0..results.len()).filter(|&at| place(at)["artifactLocation"]["uri"] == "main.mzn");
    let codes: Vec<_> = of_main.map(|at| &results[at]["ruleId"]).collect();
    assert_eq!(codes, ["interchangeable-variables", "literal-symmetry"]);
    assert!(ended.stdout.contains("{{0}}") && !ended.stdout.contains("[a](b)"));
}
