//! The language server: the only code that knows the protocol and tokio.
//!
//! The protocol thread keeps the documents and never analyses. Each model has a thread that
//! analyses it after every edit. The other features answer from a snapshot on a thread pool.

mod abilities;
mod actions;
mod commands;
mod connection;
mod convert;
mod diagnostics;
mod document;
mod files;
mod markdown;
mod marks;
mod progress;
mod run;
mod server;
mod session;
mod settings;
mod snapshot;
mod status;
mod symbols;
mod text;
mod transport;
mod watch;
mod worker;
mod workspace;

use std::process::ExitCode;

use crate::base::{STACK_BYTES, with_big_stack};

/// Requests that may be worked on at once.
const POOL_THREADS: usize = 4;

/// Serves one client on standard input and output.
pub(crate) fn serve() -> ExitCode {
    with_big_stack(|| {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        builder.enable_time().thread_stack_size(STACK_BYTES).max_blocking_threads(POOL_THREADS);
        let runtime = builder.build().expect("a runtime without I/O needs nothing of the system");
        let status = runtime.block_on(connection::run());
        runtime.shutdown_background();
        status
    })
}
