//! The group that detection finds does not depend on how a model is spelled. Conjectures may.

use fastrand::Rng;
use itertools::Itertools;

use crate::analysis::testing::analysis_of;
use crate::base::Stop;
use crate::symmetry::detect::{Level, detect};

/// `shape` chooses the model, and `spelling` its names and the order of its items and operands.
fn model(shape: &mut Rng, spelling: &mut Rng) -> String {
    let mut names = ["a", "b", "c", "d", "e", "f"];
    spelling.shuffle(&mut names);
    let mut items: Vec<String> = names.iter().map(|name| format!("var 0..3: {name};")).collect();
    for _ in 0..shape.u8(1..4) {
        let (form, step, k) = (shape.u8(..6), shape.usize(1..4), shape.u8(1..4));
        let offsets = [0, shape.usize(1..3), shape.usize(3..6)];
        for start in (0..6).step_by(step) {
            let mut operands = offsets.map(|offset| names[(start + offset) % 6]);
            spelling.shuffle(&mut operands[..if form < 3 { 3 } else { 2 }]);
            let [x, y, z] = operands;
            let mut sides = match form {
                0 => [format!("{x} + ({y} + {z})"), k.to_string()],
                1 => [format!("{x} * {y} * {z}"), k.to_string()],
                2 => [format!("all_different([{x}, {y}, {z}])"), "false".to_owned()],
                3 => [format!("abs({x} - {y})"), z.to_owned()],
                4 => [format!("max({x}, {y})"), format!("{z} + 1")],
                _ => [format!("({x} = {k} \\/ {y} = {k})"), format!("({z} > 1)")],
            };
            spelling.shuffle(&mut sides);
            items.push(format!("constraint {};", sides.join(" != ")));
        }
    }
    spelling.shuffle(&mut items);
    items.join("\n")
}

#[test]
fn names_and_the_order_of_items_and_operands_leave_the_orders_unchanged() {
    let symmetric = (0..40).filter(|&seed| {
        let texts = [1, 2, 3].map(|spelling| {
            model(&mut Rng::with_seed(seed), &mut Rng::with_seed(seed * 7 + spelling))
        });
        let orders = texts.iter().map(|text| {
            let model = &analysis_of(text, "").instance.unwrap().model;
            let found = detect(model, Level::Auto, &Stop::never()).unwrap().symmetries;
            (found.variable_order, found.order)
        });
        let orders = orders.collect_vec();
        assert!(orders.iter().all_equal(), "{orders:?}\n{}", texts.join("\n\n"));
        orders[0].0 != 1_u8.into()
    });
    assert!(symmetric.count() > 20);
}
