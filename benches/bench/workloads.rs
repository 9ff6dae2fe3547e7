//! The large models, each with the order that its group is known to have.

use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use num_bigint::BigUint;

use crate::measure::{ROOT, symtui};

pub struct Workload {
    pub name: String,
    pub model: PathBuf,
    pub data: String,
    /// The reported order must be a multiple of it.
    pub order: BigUint,
}

/// The product of `low..=high`, in halves, since long factors multiply fastest with their like.
fn product(low: u32, high: u32) -> BigUint {
    let middle = low.midpoint(high);
    if low == high { low.into() } else { product(low, middle) * product(middle + 1, high) }
}

fn factorial(n: u32) -> BigUint {
    product(1, n)
}

pub fn case(name: &str, data: &str, order: impl Into<BigUint>) -> Workload {
    Workload {
        name: format!("{name} {}", data.replace(';', " ")),
        model: format!("{ROOT}/tests/cases/{name}.mzn").into(),
        data: data.to_owned(),
        order: order.into(),
    }
}

fn sized(name: &str, n: u32, order: BigUint) -> Workload {
    let model = format!("{ROOT}/benches/models/{name}.mzn").into();
    Workload { model, ..case(name, &format!("n={n}"), order) }
}

pub fn latin(n: u32) -> Workload {
    case("latin", &format!("n={n}"), factorial(n).pow(3) * 2_u8)
}

fn necklace(n: u32) -> Workload {
    case("necklace", &format!("n={n}"), n)
}

fn twins(n: u32) -> Workload {
    sized("twins", n, factorial(n))
}

fn components(n: u32) -> Workload {
    sized("components", n, factorial(n) * BigUint::from(10_u8).pow(n))
}

fn asymmetric(n: u32) -> Workload {
    let mut random = fastrand::Rng::with_seed(1);
    let chords = (0..n).map(|_| random.u32(1..=n)).join(",");
    Workload { data: format!("n={n};chord=[{chords}]"), ..sized("asymmetric", n, 1_u8.into()) }
}

/// The sparse workloads, at so many times their usual size.
pub fn sparse(times: u32) -> [Workload; 4] {
    [
        necklace(10_000 * times),
        twins(100_000 * times),
        components(1_000 * times),
        asymmetric(100_000 * times),
    ]
}

pub fn all() -> Vec<Workload> {
    let golfers = factorial(32) * factorial(9) * factorial(8).pow(9);
    let dense = [
        latin(60),
        case("queens_pairs", "n=200", 4_u8),
        case("queens_globals", "n=200", 4_u8),
        case("bibd", "v=25;k=4;lambda=1", factorial(25) * factorial(50)),
        case("golfers", "groups=8;size=4;weeks=9", golfers),
        case("pigeons", "pigeons=100;holes=99", factorial(100) * factorial(99)),
        case("sudoku", "s=5", factorial(5).pow(12) * factorial(25) * 2_u8),
        case("triples", "n=31;blocks=155", factorial(31) * factorial(155)),
    ];
    dense.into_iter().chain(sparse(1)).collect()
}

impl Workload {
    /// The data, and then the model.
    pub fn text(&self) -> String {
        format!("{};\n{}", self.data, std::fs::read_to_string(&self.model).unwrap())
    }

    /// The model, and its data as a file in `folder`.
    pub fn files(&self, folder: &Path) -> [PathBuf; 2] {
        let data = folder.join("data.dzn");
        std::fs::write(&data, &self.data).unwrap();
        [self.model.clone(), data]
    }

    pub fn symtui(&self, arguments: &[&str], folder: &Path) -> Command {
        let mut command = symtui(arguments);
        command.args(self.files(folder)).args(["--time-limit", "120", "--max-size", "100000000"]);
        command
    }
}
