//! Canonical forms and lists of classes, beside the naive method of trying every symmetry.

use std::hint::black_box;
use std::time::Instant;

use itertools::Itertools;
use symtui::group::{Group, Layout, Perm, Piecewise, Stop, Symmetries};

pub fn run() {
    streams();
    large_forms();
    println!("Listing every class, against the naive method (the paper: 25× to 300,000×)");
    for (runs, values) in [(&[3][..], 3), (&[2, 2], 4), (&[3, 2, 1], 5), (&[4, 3], 5), (&[7], 6)] {
        against_naive(runs, values);
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(work()), start.elapsed().as_secs_f64())
}

/// Where the system tells it.
fn resident_kilobytes() -> Option<i64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

fn streams() {
    println!("Streams of representatives");
    for (runs, values) in [(&[70][..], 70), (&[9, 7, 6], 9)] {
        let classes = Piecewise::new(runs, &vec![0; values]);
        for with_sizes in [false, true] {
            let (mut orbits, before) = (classes.orbits(), resident_kilobytes());
            let (count, seconds) = timed(|| {
                let mut count = 0u32;
                while count < 3_000_000 && black_box(orbits.advance()).is_some() {
                    black_box(with_sizes.then(|| orbits.size()));
                    count += 1;
                }
                count
            });
            let grown = resident_kilobytes().zip(before).map(|(after, before)| after - before);
            println!(
                "  variables {runs:?}, {values} values{}: {count} at {:.2} million a second{}",
                if with_sizes { ", with sizes" } else { "" },
                f64::from(count) / seconds / 1e6,
                grown.map(|grown| format!(", memory {grown:+} kB")).unwrap_or_default(),
            );
        }
    }
}

fn large_forms() {
    const VARIABLES: u32 = 1_000_000;
    println!("The canonical form of a million variables, against sorting their values");
    let mut random = fastrand::Rng::with_seed(1);
    let values = (0..VARIABLES).map(|_| random.u32(..1000)).collect_vec();
    let (_, sorting) = timed(|| values.iter().copied().sorted_unstable());
    let report = |what: &str, seconds: f64| {
        println!("  {what}: {:.0} ms, {:.0} sorts", seconds * 1e3, seconds / sorting);
    };
    for runs in [vec![1_000_000], vec![1_000; 1_000], vec![1; 1_000_000]] {
        let classes = Piecewise::new(&runs, &[0; 1000]);
        let (_, seconds) = timed(|| classes.canonical_form(&values).unwrap());
        report(
            &format!("{} classes of variables, 1000 interchangeable values", runs.len()),
            seconds,
        );
    }
    let (mut layout, stop) = (Layout::default(), Stop::never());
    (0..VARIABLES).for_each(|_| layout.push_whole(0..=999));
    let turn = Perm::from_cycles([(0..VARIABLES).collect_vec()]).unwrap();
    let group = Group::new(vec![turn, Perm::swap(0, 1)]);
    let (symmetries, seconds) = timed(|| Symmetries::new(&layout, &group, &stop).unwrap());
    report("recognising one class from two generators, once", seconds);
    let values = values.iter().map(|&value| value.into()).collect_vec();
    report(
        "a form under that group",
        timed(|| symmetries.canonical_form(&values, &stop).unwrap()).1,
    );
}

fn against_naive(runs: &[usize], values: usize) {
    const REPEATS: u32 = 1_000;
    let list = || {
        let classes = Piecewise::new(runs, &vec![0; values]);
        let mut orbits = classes.orbits();
        std::iter::from_fn(|| black_box(orbits.advance()).map(drop)).count()
    };
    let (_, ours) = timed(|| (0..REPEATS).map(|_| list()).sum::<usize>());
    let (count, naive) = timed(|| naive_count(runs, values));
    assert_eq!(count, list());
    let ratio = naive / ours * f64::from(REPEATS);
    println!("  variables {runs:?}, {values} values, {count} classes: {ratio:.0}×");
}

/// Tries the symmetries on each assignment. It is kinder than the paper's naive method, since it
/// moves on at the first lower image.
fn naive_count(runs: &[usize], values: usize) -> usize {
    let mut variables = 0..;
    let of_run = |&length: &usize| {
        variables.by_ref().take(length).collect_vec().into_iter().permutations(length)
    };
    let orders = runs.iter().map(of_run).multi_cartesian_product().map(|parts| parts.concat());
    let orders: Vec<Vec<usize>> = orders.collect();
    let renamings = (0..values).permutations(values).collect_vec();
    let is_least = |x: &Vec<usize>| {
        itertools::iproduct!(&orders, &renamings)
            .all(|(order, renamed)| order.iter().map(|&at| renamed[x[at]]).ge(x.iter().copied()))
    };
    orders[0].iter().map(|_| 0..values).multi_cartesian_product().filter(is_least).count()
}
