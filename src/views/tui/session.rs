//! The model's files, and their newest analysis.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use itertools::Itertools;

use super::task::Task;
use crate::analysis::{self, Analysis, Analyzer, Request, save};
use crate::base::FileId;
use crate::views::tui::content::{Content, Model};

/// A new text for the model's own file.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub source: Arc<Model>,
    pub text: Arc<str>,
}

enum Report {
    /// What is known before the model is grounded.
    Stage(Content),
    Whole(Result<Content, analysis::Error>),
}

/// Why what is shown may not describe the files.
pub(super) enum Lag {
    Analysing { since: Instant, step: &'static str },
    Cancelled,
    Unreadable(String),
}

pub(super) struct Session {
    pub request: Request,
    /// The lock lets one analysis run at a time.
    analyzer: Arc<Mutex<Analyzer>>,
    task: Option<Task<Report>>,
    pub lag: Option<Lag>,
    pub latest: Option<Arc<Content>>,
    /// The latest without errors, or else the latest.
    pub sound: Option<Arc<Content>>,
    /// Whether an analysis has ever come to its end.
    has_whole: bool,
    dependencies: Vec<PathBuf>,
    written: Vec<Change>,
}

impl Session {
    pub fn new(request: Request) -> Session {
        let mut session = Session {
            request,
            analyzer: Arc::default(),
            task: None,
            lag: None,
            latest: None,
            sound: None,
            has_whole: false,
            dependencies: Vec::new(),
            written: Vec::new(),
        };
        session.analyse();
        session
    }

    pub fn analyse(&mut self) {
        let (request, analyzer) = (self.request.clone(), self.analyzer.clone());
        self.lag = Some(Lag::Analysing { since: Instant::now(), step: "reading" });
        self.task = Some(Task::start(move |stop, reports| {
            let content = |analysis| Content::new(request.clone(), analysis, stop);
            let mut on_stage = |it: &Analysis| _ = reports.send(Report::Stage(content(it.clone())));
            let mut analyzer = analyzer.lock().unwrap_or_else(PoisonError::into_inner);
            let whole = analyzer.analyse_in_stages(&request, stop, &mut on_stage);
            _ = reports.send(Report::Whole(whole.map(content)));
        }));
    }

    pub fn cancel(&mut self) {
        if self.task.take().is_some() {
            self.lag = Some(Lag::Cancelled);
        }
    }

    pub fn is_analysing(&self) -> bool {
        self.task.is_some()
    }

    /// Takes what the analysis has reported, and says whether there is a new content. It fails if
    /// the files could not be read even once.
    pub fn advance(&mut self) -> Result<bool, analysis::Error> {
        let mut is_new = false;
        while let Some(report) = self.task.as_mut().and_then(Task::take) {
            match report {
                Report::Stage(content) => {
                    if let Some(Lag::Analysing { step, .. }) = &mut self.lag {
                        *step = "searching";
                    }
                    self.dependencies.clone_from(&content.analysis.source.dependencies);
                    if !self.has_whole {
                        self.adopt(content);
                        is_new = true;
                    }
                }
                Report::Whole(Ok(content)) => {
                    self.adopt(content);
                    (self.task, self.lag, self.has_whole, is_new) = (None, None, true, true);
                }
                Report::Whole(Err(error)) if self.latest.is_none() => return Err(error),
                Report::Whole(Err(error)) => {
                    (self.task, self.lag) = (None, Some(Lag::Unreadable(error.to_string())));
                }
            }
        }
        Ok(is_new)
    }

    fn adopt(&mut self, content: Content) {
        let is_sound = |it: &Arc<Content>| !it.analysis.has_errors() && it.instance().is_some();
        let content = Arc::new(content);
        if !content.analysis.has_errors() || !self.sound.as_ref().is_some_and(is_sound) {
            self.sound = Some(content.clone());
        }
        self.latest = Some(content);
    }

    /// The files whose change may change the analysis.
    pub fn files(&self) -> Vec<PathBuf> {
        let named = [&self.request.path].into_iter().chain(&self.request.data);
        named.chain(&self.dependencies).cloned().collect()
    }

    /// The data files beside the model, and beside the data that it has.
    pub fn data_files(&self) -> Vec<PathBuf> {
        let folders = self.files().into_iter().filter_map(|it| Some(it.parent()?.to_owned()));
        let listing = |folder: PathBuf| {
            let entries = Path::new(".").join(&folder).read_dir().into_iter().flatten().flatten();
            entries.map(move |entry| folder.join(entry.file_name()))
        };
        let is_data = |it: &PathBuf| it.extension().is_some_and(|it| it == "dzn" || it == "json");
        let files = folders.unique().flat_map(listing).filter(is_data);
        files.sorted().unique_by(|it| crate::views::tui::content::identity(it)).collect()
    }

    /// Writes nothing unless the files are still those that the change was made for.
    pub fn write(&mut self, change: Change) -> Result<(), String> {
        let is_latest = |it: &Arc<Content>| Arc::ptr_eq(&it.analysis.source, &change.source);
        if self.lag.is_some() || !self.latest.as_ref().is_some_and(is_latest) {
            return Err(
                "the plan is older than the files or the options; `r` analyses again".to_owned()
            );
        }
        let file = change.source.file(FileId::MODEL);
        let saved = save(file, &file.text, &change.text).map_err(|cause| cause.to_string());
        self.written.extend(saved.is_ok().then_some(change));
        self.analyse();
        saved
    }

    /// Takes back the last change that was written, unless the file has changed again.
    pub fn undo(&mut self) -> Result<(), String> {
        let Change { source, text } = self.written.last().ok_or("no plan has been written")?;
        let file = source.file(FileId::MODEL);
        save(file, text, &file.text).map_err(|cause| cause.to_string())?;
        self.written.pop();
        self.analyse();
        Ok(())
    }
}
