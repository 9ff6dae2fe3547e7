//! The terminal browser, drawn into a buffer and run in a pseudo-terminal.

mod behaviour;
mod headless;
mod screens;
#[cfg(unix)]
mod terminal;
