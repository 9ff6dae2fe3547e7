//! The three views on `analysis`: the command line, the terminal browser and the language server.
//!
//! `ide` holds the language server's features, without the protocol.

pub mod cli;
mod ide;
mod lsp;
pub mod tui;
