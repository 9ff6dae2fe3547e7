//! The log on standard error, which `SYMTUI_LOG` turns on.

use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// The variable holds a level such as `debug`, or a list such as `symtui::views=debug,info`.
pub(super) fn start() {
    let Some(wanted) = std::env::var("SYMTUI_LOG").ok().filter(|it| !it.is_empty()) else { return };
    match wanted.parse::<Targets>() {
        Ok(filter) => {
            let lines = tracing_subscriber::fmt::layer().with_writer(std::io::stderr);
            _ = tracing_subscriber::registry().with(lines).with(filter).try_init();
        }
        Err(cause) => super::note(&format!("note: SYMTUI_LOG is ignored: {cause}")),
    }
}
