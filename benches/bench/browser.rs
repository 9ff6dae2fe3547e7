//! What the terminal browser costs for each frame, and while nothing happens.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use symtui::analysis::{Request, analyse};
use symtui::tui::Browser;

const FRAMES: usize = 200;
/// One frame at 60 a second, in milliseconds.
const BUDGET: f64 = 16.0;

/// Each of its rows has a sum of its own, in which two variables can be swapped.
fn model(folder: &tempfile::TempDir, rows: usize) -> PathBuf {
    let text = format!(
        "array[1..{rows}, 1..10] of var 0..1000000: x;
         constraint forall(i in 1..{rows})(sum(j in 1..10)(max(j, 2) * x[i, j]) = 100000 + i);"
    );
    let path = folder.path().join("rows.csp");
    std::fs::write(&path, text).unwrap();
    path
}

fn settle(browser: &mut Browser) {
    while browser.advance().unwrap() {
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The sorted times of frames that each show another entry, from the key to the changed cells.
fn frame_times(browser: &mut Browser, view: char) -> Vec<f64> {
    let mut terminal = Terminal::new(TestBackend::new(160, 48)).unwrap();
    browser.press(KeyCode::Char(view));
    settle(browser);
    let keys = [
        KeyCode::Down,
        KeyCode::PageDown,
        KeyCode::Right,
        KeyCode::Left,
        KeyCode::End,
        KeyCode::PageUp,
        KeyCode::Home,
    ];
    let frame = |key| {
        let start = Instant::now();
        browser.press(key);
        browser.advance().unwrap();
        terminal.draw(|frame| browser.draw(frame.buffer_mut())).unwrap();
        let time = start.elapsed();
        settle(browser);
        time.as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = keys.into_iter().cycle().take(FRAMES).map(frame).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// Each view at 160 × 48, on a small model and on one a hundred times its size.
pub fn frames() {
    let folder = tempfile::tempdir().unwrap();
    let [mut small, mut large] = [100, 10_000].map(|rows| {
        let mut request = Request::new(model(&folder, rows));
        request.time_limit = Duration::from_secs(600);
        let report = analyse(&request).unwrap().report();
        assert_eq!((report.variables.len(), report.generators.len()), (10 * rows, rows));
        let mut browser = Browser::new(request, true);
        settle(&mut browser);
        browser
    });
    println!("100,000 variables and 10,000 generators, at 160 × 48\n");
    println!(
        "| View | Median ms | 99th percentile ms | Of {BUDGET} ms | Median against 1,000 variables |"
    );
    println!("|---|--:|--:|--:|--:|");
    let views = ["Overview", "Generators", "Orbits", "What if", "Constraints", "Breaking"];
    for (name, key) in views.into_iter().zip('1'..) {
        let [small, large] = [&mut small, &mut large].map(|browser| frame_times(browser, key));
        let (median, slow) = (large[FRAMES / 2], large[FRAMES * 99 / 100]);
        let (share, ratio) = (100.0 * slow / BUDGET, median / small[FRAMES / 2]);
        println!("| {name} | {median:.2} | {slow:.2} | {share:.0}% | {ratio:.1}× |");
    }
}

/// The processor time of the real program in a pseudo-terminal, once its analysis has ended.
#[cfg(target_os = "linux")]
pub fn idle() {
    use std::io::Read;

    let folder = tempfile::tempdir().unwrap();
    let (mut pty, other_end) = pty_process::blocking::open().unwrap();
    pty.resize(pty_process::Size::new(24, 80)).unwrap();
    let command = pty_process::blocking::Command::new(env!("CARGO_BIN_EXE_symtui"));
    let mut child = command.arg(model(&folder, 100)).env("TERM", "xterm").spawn(other_end).unwrap();
    let (mut screen, mut bytes) = (vt100::Parser::default(), [0; 4096]);
    while !screen.screen().contents().lines().nth(1).is_some_and(|it| it.contains("symmetries")) {
        let count = pty.read(&mut bytes).unwrap();
        screen.process(&bytes[..count]);
    }
    let nanoseconds = || -> u64 {
        let threads = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
        let stats = threads.map(|it| std::fs::read_to_string(it.path().join("schedstat")).unwrap());
        stats.map(|it| it.split(' ').next().unwrap().parse::<u64>().unwrap()).sum()
    };
    std::thread::sleep(Duration::from_secs(1));
    let (before, wait) = (nanoseconds(), Duration::from_secs(5));
    std::thread::sleep(wait);
    let used = Duration::from_nanos(nanoseconds() - before);
    println!("{used:?} of processor time in {wait:?}: {:.4}%", 100.0 * used.div_duration_f64(wait));
    child.kill().unwrap();
    child.wait().unwrap();
}

#[cfg(not(target_os = "linux"))]
pub fn idle() {
    println!("This benchmark reads /proc, and so needs Linux.");
}
