//! DPOP with one row for each orbit, against dense tables.

use crate::measure::{ROOT, cost, output, symtui, table};

const PROBLEMS: [(&str, &str); 6] = [
    ("colouring", "rows=6;columns=20;colours=2"),
    ("colouring", "rows=5;columns=20;colours=3"),
    ("colouring", "rows=4;columns=12;colours=5"),
    ("meetings", "people=30;each=5;slots=4;dislikes_first=false"),
    ("meetings", "people=30;each=5;slots=6;dislikes_first=false"),
    ("meetings", "people=30;each=5;slots=6;dislikes_first=true"),
];

pub fn run() {
    table(&[
        "Problem",
        "Width",
        "Rows sent",
        "Dense rows",
        "Time",
        "Dense time",
        "Memory",
        "Dense memory",
    ]);
    for (model, data) in PROBLEMS {
        let path = format!("{ROOT}/benches/models/{model}.mzn");
        let mut commands = [&[][..], &["--dense"]].map(|more| {
            symtui(&[&["solve", &path, "-D", data, "--solver", "dpop"], more].concat())
        });
        let printed = commands.each_mut().map(|it| String::from_utf8(output(it).stdout).unwrap());
        let field =
            |at: usize, name: &str| printed[at].split(name).nth(1).unwrap().lines().next().unwrap();
        assert_eq!(field(0, "_objective"), field(1, "_objective"));
        let [own, dense] = commands.each_ref().map(cost);
        println!(
            "| {model}, `{data}` | {} | {} | {} | {:.0} ms | {:.0} ms | {:.0} MB | {:.0} MB |",
            field(0, "width="),
            field(0, "rowsSent="),
            field(1, "rowsSent="),
            own.wall,
            dense.wall,
            own.megabytes,
            dense.megabytes
        );
    }
}
