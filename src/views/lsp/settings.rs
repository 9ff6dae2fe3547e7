//! What the user can set.

use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::lsp_types::DiagnosticSeverity;

use crate::analysis::Level;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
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
        }
    }
}

impl Settings {
    /// Reads the settings, bare or under `symtui`. Each wrong one gets a complaint and its default.
    pub fn read(value: &Value) -> (Settings, Vec<String>) {
        let mut fields =
            value.get("symtui").unwrap_or(value).as_object().cloned().unwrap_or_default();
        let mut complaints = Vec::new();
        fields.retain(|name, field| {
            let alone = Settings::deserialize(serde_json::json!({ name: field }));
            alone.map_err(|error| complaints.push(format!("symtui.{name}: {error}"))).is_ok()
        });
        (Settings::deserialize(Value::Object(fields)).unwrap_or_default(), complaints)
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
