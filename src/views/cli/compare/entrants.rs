//! The versions of a model that `compare` solves.

use crate::analysis::{Action, Analysis, Request, Variant, analyse};
use crate::views::cli::breaking::{Choice, chosen};
use crate::views::cli::{Failure, note};

pub(super) struct Entrant {
    /// Heads its column.
    pub name: &'static str,
    /// What a progress line says of it: "solving", and then how.
    pub task: &'static str,
    pub variant: Variant,
}

impl Entrant {
    /// How it is solved: "without the constraints".
    pub fn side(&self) -> &'static str {
        self.task.trim_start_matches("solving ")
    }
}

/// The model as it is, and with the plan's constraints; or none if the plan adds nothing.
pub(super) fn with_and_without(
    analysis: &Analysis,
    request: &Request,
    plan: Choice,
) -> Result<Vec<Entrant>, Failure> {
    let Some(action) = chosen(analysis, plan) else { return Ok(Vec::new()) };
    Ok(vec![
        Entrant {
            name: "without",
            task: "solving without the constraints",
            variant: analysis.variant(request, None)?,
        },
        Entrant {
            name: "with",
            task: "solving with the constraints",
            variant: analysis.variant(request, Some(&action))?,
        },
    ])
}

/// The model without symmetry breaking, with each plan that differs from the others, and with its own.
pub(super) fn all(analysis: &Analysis, request: &Request) -> Result<Vec<Entrant>, Failure> {
    let mut entrants = Vec::new();
    let mut base = analysis.clone();
    let mut is_bare = !analysis.has_breaking();
    if !is_bare && let Some(text) = analysis.text_without_breaking() {
        (base, is_bare) = (analyse(&Request { text: Some(text.into()), ..request.clone() })?, true);
    }
    if is_bare {
        entrants.push(Entrant {
            name: "none",
            task: "solving with no plan",
            variant: base.variant(request, None)?,
        });
    } else {
        note(
            "note: the model's own symmetry breaking is not in items of its own, so it stays in every run",
        );
    }
    let plans = [
        (Choice::Light, "light", "solving with the light plan"),
        (Choice::Recommended, "recommended", "solving with the recommended plan"),
        (Choice::Complete, "complete", "solving with the complete plan"),
    ];
    let mut earlier: Vec<(Action, &str)> = Vec::new();
    for (plan, name, task) in plans {
        let Some(action) = chosen(&base, plan) else { continue };
        if let Some((_, twin)) = earlier.iter().find(|it| it.0.edits == action.edits) {
            note(&format!("note: the {name} plan is the same as the {twin} one"));
            continue;
        }
        entrants.push(Entrant { name, task, variant: base.variant(request, Some(&action))? });
        earlier.push((action, name));
    }
    if analysis.has_breaking() {
        entrants.push(Entrant {
            name: "model's own",
            task: "solving with the model's own breaking",
            variant: analysis.variant(request, None)?,
        });
    }
    Ok(entrants)
}
