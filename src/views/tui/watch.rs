//! Notices when a file is saved. It watches folders, since editors save by renaming.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::Wake;

pub(super) struct Watch {
    watcher: notify::Result<RecommendedWatcher>,
    named: Vec<PathBuf>,
    files: Arc<Mutex<BTreeSet<PathBuf>>>,
    folders: BTreeSet<PathBuf>,
}

/// The file as its folder lists it, and what it links to.
fn entries(path: &Path) -> impl Iterator<Item = PathBuf> {
    let listed = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    listed().into_iter().chain(path.canonicalize())
}

impl Watch {
    pub fn new(wakes: Sender<Wake>) -> Watch {
        let files = Arc::new(Mutex::new(BTreeSet::new()));
        let wanted = Arc::clone(&files);
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let wanted = wanted.lock().unwrap_or_else(PoisonError::into_inner);
            let matters = |event: Event| {
                let is_ours = event.paths.iter().any(|path| wanted.contains(path));
                event.need_rescan() || is_ours && !event.kind.is_access()
            };
            if event.is_ok_and(matters) {
                _ = wakes.send(Wake::FileChanged);
            }
        });
        Watch { watcher, named: Vec::new(), files, folders: BTreeSet::new() }
    }

    /// Watches these files from now on, whether they exist or not.
    pub fn follow(&mut self, named: Vec<PathBuf>) -> Result<(), String> {
        if named == self.named {
            return Ok(());
        }
        let files: BTreeSet<PathBuf> = named.iter().flat_map(|path| entries(path)).collect();
        let folders = files.iter().filter_map(|file| file.parent()).map(Path::to_owned).collect();
        *self.files.lock().unwrap_or_else(PoisonError::into_inner) = files;
        let before = std::mem::replace(&mut self.folders, folders);
        self.named = named;
        let watcher = self.watcher.as_mut().map_err(|error| error.to_string())?;
        before.difference(&self.folders).for_each(|folder| _ = watcher.unwatch(folder));
        let added = self.folders.difference(&before);
        let results = added.map(|folder| watcher.watch(folder, RecursiveMode::NonRecursive));
        results.fold(Ok(()), Result::and).map_err(|error| error.to_string())
    }
}
