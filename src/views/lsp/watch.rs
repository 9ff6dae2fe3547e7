//! What the client does not tell: that a file has changed on disk, and that the client has ended.
//!
//! Some clients watch no files, and the others watch only their workspace.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

use super::session::{Session, off_thread};
use crate::language::model::identity;

const PERIOD: Duration = Duration::from_secs(1);

/// A file as an analysis found it.
#[derive(Clone, Debug)]
pub(super) struct Dependency {
    pub identity: PathBuf,
    /// `None` if it was missing, or if it may have changed while it was read.
    stamp: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())))
}

impl Dependency {
    pub fn on(path: &Path, read_since: SystemTime) -> Dependency {
        let stamp = stamp(path).filter(|it| !(read_since..=SystemTime::now()).contains(&it.0));
        Dependency { identity: identity(path), stamp }
    }
}

pub(super) async fn follow_files(session: Session) {
    loop {
        tokio::time::sleep(PERIOD).await;
        let mut closed = session.workspace().closed_dependencies();
        let changed = off_thread(move || {
            closed.retain(|it| stamp(&it.identity) != it.stamp);
            closed
        });
        for Dependency { identity, .. } in changed.await.unwrap_or_default() {
            tracing::info!(file = ?identity, "changed on disk");
            session.change(|workspace| workspace.touch(&identity));
        }
    }
}

/// Ends the server with the process that started it. One that cannot be seen from here, as outside
/// a container, is not followed.
pub(super) fn follow_process(id: u32) {
    let (id, Ok(mut system)) = (Pid::from_u32(id), System::new()) else { return };
    let mut is_alive = move || {
        let (only, nothing) = (ProcessesToUpdate::Some(&[id]), ProcessRefreshKind::nothing());
        system.refresh_processes_specifics(only, true, nothing.without_tasks());
        system.process(id).is_some_and(|it| it.status() != ProcessStatus::Zombie)
    };
    if is_alive() {
        _ = std::thread::Builder::new().spawn(move || {
            while is_alive() {
                std::thread::sleep(PERIOD);
            }
            tracing::info!("the client has ended");
            std::process::exit(1);
        });
    }
}
