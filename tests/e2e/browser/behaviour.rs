//! What the keys do, and how bad input is met.

use ratatui::style::Color;

use super::headless::Headless;
use crate::support::{Folder, in_project};

const SUM: &str = "array[1..4] of var 0..5: x;\nconstraint sum(x) = 9;\nsolve satisfy;\n";

fn open(model: &str) -> (Folder, Headless) {
    let folder = Folder::with(&[("model.csp", model)]);
    let browser = Headless::open(&folder.path("model.csp"), true);
    (folder, browser)
}

#[test]
fn eight_queens_have_twelve_classes_of_ninety_two_solutions() {
    let mut browser = Headless::open(&in_project("examples/queens.csp"), true);
    browser.press("3ll").shows("12 classes of 92 solutions");
}

#[test]
fn a_mirror_is_drawn_as_formulas_and_on_a_solution() {
    let ruler = "array[1..4] of var 0..6: mark;
        constraint mark[1] = 0 /\\ forall(i in 1..3)(mark[i] < mark[i + 1]);
        constraint all_different([mark[j] - mark[i] | i, j in 1..4 where i < j]);";
    let (_folder, mut browser) = open(ruler);
    browser.press("2").shows("mark[3] becomes mark[4] - mark[2]");
    browser.press("s").shows("0 1 4 6").shows("0 2 5 6");
    browser.press("c").shows("has no cycles");
    browser.press("3ll").shows("left out here");
}

#[test]
fn a_typed_assignment_gets_its_canonical_form_or_its_error() {
    let (_folder, mut browser) = open(SUM);
    browser.press("3c4,0,4]\n").shows("needs 4 values, not 3");
    browser.press("c\x08,1]\n").shows("x 0 1 4 4").shows("class has the size 12");
}

#[test]
fn fixing_variables_shrinks_the_group_and_writes_nothing() {
    let (folder, mut browser) = open(SUM);
    browser.press("4f7\n").shows("cannot take 7");
    browser.press("\x081\n").shows("x[1] = 1: 6 symmetries");
    browser.press("lf2\n").shows("x[2] = 2: ").shows("entries 3 and 4 of x");
    assert!(!browser.press("u").text().contains("x[2] = 2"));
    let written = browser.press("6wy").text();
    let text = String::from_utf8(folder.read("model.csp")).unwrap();
    assert!(text.contains("increasing(x)") && !text.contains("x[1] = 1"), "{written}{text}");
}

#[test]
fn a_fixed_value_can_be_what_tells_two_variables_apart() {
    let (_folder, mut browser) = open(SUM);
    browser.press("4mlm").shows("↔ x[1] and x[2]");
    browser.press("f1\n").shows("≠ ").shows("x[2] = 1 tell");
}

#[test]
fn the_cursor_stays_in_sight_in_a_large_array() {
    let model = "array[1..2, 1..30, 1..40] of var 0..1: cube; array[1..99] of var 0..9: lengthy;";
    let (_folder, mut browser) = open(&format!("{model} constraint sum(cube) + sum(lengthy) = 7;"));
    browser.press("4/cube[2, 25, 37]\n").shows("cube[2,..,..]").shows("\n 25 ").shows(" 37 ");
    for key in "jjjjjjjjkkkkkkkkkkkkkkkkkkkkkkkhhG[[g]]".chars() {
        browser.press(&key.to_string()).shows("›");
    }
    browser.press("G").shows("lengthy[99]").shows("\n lengthy");
}

#[test]
fn a_plan_is_written_only_after_yes_and_undone_byte_for_byte() {
    let (folder, mut browser) = open(SUM);
    browser.press("6w\nn");
    assert_eq!(folder.read("model.csp"), SUM.as_bytes());
    browser.press("wy1").shows("; broken");
    assert_ne!(folder.read("model.csp"), SUM.as_bytes());
    browser.press("6u");
    assert_eq!(folder.read("model.csp"), SUM.as_bytes());
    browser.press("u").shows("Nothing was undone");
}

#[test]
fn a_file_that_changed_meanwhile_is_not_overwritten() {
    let (folder, mut browser) = open(SUM);
    let edited = format!("% mine\n{SUM}");
    browser.press("6w");
    folder.write("model.csp", &edited);
    browser.press("y").shows("Nothing was written: it has changed");
    assert_eq!(folder.read("model.csp"), edited.as_bytes());

    browser.press("wy");
    folder.write("model.csp", SUM);
    browser.press("u").shows("Nothing was undone");
    assert_eq!(folder.read("model.csp"), SUM.as_bytes());
}

#[test]
fn an_error_keeps_the_last_good_version_and_the_place_in_it() {
    let (folder, mut browser) = open(SUM);
    let before = browser.press("2j").text();
    folder.write("model.csp", SUM.replace("sum(x)", "sum(y)"));
    browser.press("r").shows("✗ model.csp:2").shows("last version without errors").shows("g2, of");
    browser.press("6w").shows("There is no plan");
    folder.write("model.csp", SUM);
    assert_eq!(browser.press("2r").text(), before);
}

#[test]
fn a_model_without_symmetry_says_so() {
    let (_folder, mut browser) = open(&SUM.replace("sum(x) = 9", "sum(i in 1..4)(i * x[i]) = 9"));
    browser
        .shows("None was found")
        .press("2")
        .shows("No symmetry")
        .press("6")
        .shows("none to break");
}

#[test]
fn the_data_and_the_level_can_be_switched() {
    let model = std::fs::read_to_string(in_project("examples/queens.csp")).unwrap();
    let folder = Folder::with(&[("q.csp", &model), ("five.dzn", "n = 5;"), ("six.dzn", "n = 6;")]);
    let mut browser = Headless::open(&folder.path("q.csp"), true);
    browser.press("2").shows("needs the model's data");
    browser.press("dj\n").shows("six.dzn · 6 variables").shows("8 symmetries");
    browser.press("Lj\n").shows("level variables").shows("2 symmetries");
}

#[test]
fn a_search_leaves_the_generators_that_match() {
    let mut browser = Headless::open(&in_project("examples/bibd.csp"), true);
    let text = browser.press("2/columns\n").shows("columns").text();
    assert!(!text.contains("rows"), "{text}");
    browser.press("/x\n").shows("Nothing matches").press("\x1b").shows(" generators ");
}

#[test]
fn without_colour_the_screen_says_the_same() {
    let [mut plain, mut coloured] =
        [false, true].map(|it| Headless::open(&in_project("examples/bibd.csp"), it));
    for view in ["1", "2", "3", "4", "5", "6"] {
        assert_eq!(plain.press(view).text(), coloured.press(view).text());
        let has_colour = |it: &mut Headless| {
            it.frame().content.iter().any(|cell| (cell.fg, cell.bg) != (Color::Reset, Color::Reset))
        };
        assert!(has_colour(&mut coloured) && !has_colour(&mut plain));
    }
}

#[test]
fn wide_characters_align_and_control_characters_are_not_passed_on() {
    let (_folder, mut browser) = open(
        "enum Town = {東京, Ely, 'a\x1b[2Jb'}; % \x07\x1b]0;title\x07 \u{202e}\u{9b}\n\
         array[Town, 1..2] of var 0..3: m; constraint sum(m) = 4;",
    );
    for view in ["1", "2", "2y", "3", "4", "5", "6", "3ll"] {
        let text = browser.press(view).text();
        assert!(!text.contains(|it: char| it.is_control() && it != '\n' || it == '\u{202e}'));
    }
    browser.press("hh").shows("\n   '東京' a a\n      Ely a a\n 'a\u{fffd}[2Jb' a a\n");
}

#[test]
fn a_near_miss_is_listed() {
    let (_folder, mut browser) = open(
        "array[1..3] of var 0..9: x; constraint sum(x) = 9;
         constraint x[1] + 2 * x[2] + 3 * x[3] >= 14;",
    );
    browser.shows("None was found").shows("Near misses");
}

#[test]
fn a_search_that_would_not_end_can_be_cancelled() {
    let (_folder, mut browser) = open(
        "array[1..30] of var 1..29: x; constraint forall(i, j in 1..30 where i < j)(x[i] * x[i] != x[j] * x[j]);
         constraint sum(i in 1..30)(i * x[i]) >= 3000;",
    );
    browser.press("3l").press_at_once('l');
    browser.press("\x1b").shows("the search was cancelled");
}

#[test]
fn a_tiny_window_asks_for_room() {
    let (_folder, mut browser) = open(SUM);
    browser.size = (40, 8);
    browser.shows("needs a window");
}

#[test]
fn no_keys_and_no_size_cause_a_panic() {
    let models = [
        SUM,
        "array[1..0] of var 1..2: none; var bool: a; var bool: b; array[1..2, 0..1, 1..2] of var 1..3: c;
         array[1..2] of var set of 1..3: s; var opt 1..2: o; var int: n; constraint a \\/ b;
         constraint all_different(c[1, .., 1]); constraint s[1] intersect s[2] = {} /\\ n = 3;",
        "enum E; array[E] of var E: x; /* a\n b */ constraint all_different(x);",
        "var 0.0..1.0: f; array[1..40] of var 1..2: x; constraint f > 0.5; solve maximize sum(x);",
        "array[1..3] of var 1..3: x; constraint x[1] <",
        "",
    ];
    let keys: Vec<char> = "123456\t\n\n\x1b\x1bhjjkllgG[]+-csnyvfmmu/?1".chars().collect();
    let mut random = fastrand::Rng::with_seed(8);
    for model in models {
        let (folder, mut browser) = open(model);
        for step in 1..=200 {
            browser.size = (random.u16(45..170), random.u16(12..50));
            if step % 70 == 0 {
                folder.write("model.csp", models[random.usize(..models.len())]);
                browser.press("\x1br");
            }
            // It does not wait for the background, as a user would not.
            browser.press_at_once(keys[random.usize(..keys.len())]);
        }
        browser.size = (80, 24);
        browser.press("\x1b1").shows("[1 Overview]");
    }
}
