//! Runs programs, and says what they cost.

use std::process::{Command, Output, Stdio};
use std::sync::Once;
use std::time::Instant;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Times are in milliseconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: f64,
    /// To the nearest 10 ms.
    pub cpu: f64,
    pub megabytes: f64,
}

/// Installs what is missing. Each is a command or a file, a colon, and its Debian package.
pub fn install(needs: &[&str]) {
    let status = Command::new(format!("{ROOT}/.ci/install")).args(needs).status().unwrap();
    assert!(status.success(), "cannot install {needs:?}");
}

/// The release build, with its first arguments.
pub fn symtui(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_symtui"));
    command.args(arguments);
    command
}

/// Runs a command that must succeed.
pub fn output(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

/// The least cost of five runs, or of fewer once they have taken three seconds.
pub fn cost(command: &Command) -> Cost {
    let (start, mut least) = (Instant::now(), cost_once(command));
    for _ in (1..5).take_while(|_| start.elapsed().as_secs() < 3) {
        let next = cost_once(command);
        least = Cost {
            wall: least.wall.min(next.wall),
            cpu: least.cpu.min(next.cpu),
            megabytes: least.megabytes.min(next.megabytes),
        };
    }
    least
}

pub fn cost_once(command: &Command) -> Cost {
    let (cost, ended) = attempt(command, Stdio::null());
    assert!(ended.status.success(), "{command:?}: {}", String::from_utf8_lossy(&ended.stderr));
    cost
}

/// One run, which may fail.
pub fn attempt(command: &Command, stdout: Stdio) -> (Cost, Output) {
    static GNU_TIME: Once = Once::new();
    GNU_TIME.call_once(|| install(&["/usr/bin/time:time"]));
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "\n%U %S %M"]).arg(command.get_program()).args(command.get_args());
    let start = Instant::now();
    let ended = timed.stdout(stdout).output().unwrap();
    let wall = start.elapsed().as_secs_f64() * 1e3;
    let notes = String::from_utf8_lossy(&ended.stderr);
    let mut figures = notes.lines().last().unwrap().split(' ').map(|it| it.parse::<f64>().unwrap());
    let [user, system, kilobytes] = [(); 3].map(|()| figures.next().unwrap());
    (Cost { wall, cpu: (user + system) * 1e3, megabytes: kilobytes / 1024.0 }, ended)
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn least(ratios: &[f64]) -> f64 {
    ratios.iter().copied().fold(f64::INFINITY, f64::min)
}

pub fn percentile(times: &[f64], percent: usize) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent).div_ceil(100) - 1]
}

/// Starts a Markdown table, whose rows the caller prints.
pub fn table(headings: &[&str]) {
    println!("| {} |\n|---|{}", headings.join(" | "), "--:|".repeat(headings.len() - 1));
}
