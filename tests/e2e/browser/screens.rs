//! Whole screens of each view, in a small window and a large one.

use super::headless::Headless;
use crate::support::in_project;

fn snapshot(name: &str, example: &str, keys: &str) {
    let mut browser = Headless::open(&in_project(&format!("examples/{example}.csp")), true);
    browser.press(keys);
    for (width, height) in [(80, 24), (160, 48)] {
        browser.size = (width, height);
        insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(format!("{name}_{width}x{height}"), browser.text());
        });
    }
}

#[test]
fn overview() {
    snapshot("overview", "bibd", "");
}

#[test]
fn generators() {
    snapshot("generators", "bibd", "2");
}

#[test]
fn a_product_applied_to_a_solution() {
    snapshot("product", "queens", "2cGs");
}

#[test]
fn orbits_of_values() {
    snapshot("orbits", "queens", "3l");
}

#[test]
fn classes_of_solutions() {
    snapshot("solutions", "queens", "3llv");
}

#[test]
fn what_if() {
    snapshot("what_if", "party", "4fcur\njmjm");
}

#[test]
fn constraints() {
    snapshot("constraints", "sudoku", "5Gl");
}

#[test]
fn breaking() {
    snapshot("breaking", "bibd", "6w");
}
