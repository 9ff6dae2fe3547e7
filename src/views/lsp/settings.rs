//! What the user can set.

use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Map, Value};
use tower_lsp::lsp_types::DiagnosticSeverity;

use crate::analysis::Level;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Settings {
    pub level: Level,
    #[serde(deserialize_with = "seconds")]
    pub time_limit: Duration,
    pub hints: Hints,
    pub code_lens: bool,
    /// How a symmetry that is not yet broken is shown.
    pub severity: Loudness,
    /// Whether `.mzn` and `.dzn` files get more than their symmetries.
    pub language_features: bool,
    /// Relative to the workspace.
    pub include_dirs: Vec<PathBuf>,
    /// The fields that the client has set so far.
    #[serde(skip)]
    given: Map<String, Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Hints {
    All,
    Unbroken,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Loudness {
    Warning,
    Information,
    Hint,
    Off,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            level: Level::default(),
            time_limit: Duration::from_secs(10),
            hints: Hints::All,
            code_lens: true,
            severity: Loudness::Information,
            language_features: true,
            include_dirs: Vec::new(),
            given: Map::new(),
        }
    }
}

impl Settings {
    /// With those in `value`, bare or under `symtui`. A null one gets its default again, and a wrong
    /// one gets a complaint and stays as it was.
    pub fn merged(&self, value: &Value) -> (Settings, Vec<String>) {
        let (mut given, mut complaints) = (self.given.clone(), Vec::new());
        let fields = value.get("symtui").unwrap_or(value).as_object().into_iter().flatten();
        for (name, field) in fields {
            match Settings::deserialize(serde_json::json!({ name: field })) {
                _ if field.is_null() => _ = given.remove(name),
                Ok(_) => _ = given.insert(name.clone(), field.clone()),
                Err(error) => complaints.push(format!("symtui.{name}: {error}")),
            }
        }
        let read = Settings::deserialize(Value::Object(given.clone())).unwrap_or_default();
        (Settings { given, ..read }, complaints)
    }
}

impl Loudness {
    pub fn severity(self) -> Option<DiagnosticSeverity> {
        match self {
            Loudness::Warning => Some(DiagnosticSeverity::WARNING),
            Loudness::Information => Some(DiagnosticSeverity::INFORMATION),
            Loudness::Hint => Some(DiagnosticSeverity::HINT),
            Loudness::Off => None,
        }
    }
}

fn seconds<'de, D: serde::Deserializer<'de>>(value: D) -> Result<Duration, D::Error> {
    let duration = Duration::try_from_secs_f64(f64::deserialize(value)?).ok();
    let positive = duration.filter(|duration| !duration.is_zero());
    positive.ok_or_else(|| serde::de::Error::custom("expected a positive number of seconds"))
}
