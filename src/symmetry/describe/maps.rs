//! Writes the findings about mirrors that compute new values, and about shifts.

use itertools::Itertools;

use super::findings::Narrator;
use super::{Finding, Source};
use crate::base::Code;
use crate::base::words::{listed, number};
use crate::language::term::VarId;
use crate::symmetry::detect::Extension;

impl Narrator<'_> {
    pub fn maps(&self, extension: &Extension) -> Vec<Finding> {
        let shift = |(at, variables): (usize, &Vec<VarId>)| {
            let together = if self.arrays_of(variables).len() > 1 { " together" } else { "" };
            Finding {
                reason: Some("only differences matter".to_owned()),
                ..self.map(variables.clone(), "can be shifted", together, Source::Shift(at))
            }
        };
        self.mirrors(extension)
            .into_iter()
            .chain(extension.shifts.iter().enumerate().map(shift))
            .collect()
    }

    fn mirrors(&self, extension: &Extension) -> Option<Finding> {
        let (model, (first, image)) = (self.model?, extension.mirrors.first()?.images.first()?);
        let variables = extension.mirrors.iter().flat_map(|it| &it.images).map(|it| it.0);
        let example = format!(
            ", so that `{}` becomes `{}`",
            model.name(*first),
            image.text(|it| model.name(it))
        );
        Some(Finding {
            order: Some(extension.mirror_order.clone()),
            order_text: number(&extension.mirror_order),
            ..self.map(
                variables.sorted_unstable().dedup().collect(),
                "can be mirrored",
                &example,
                Source::Mirrors,
            )
        })
    }

    fn map(&self, variables: Vec<VarId>, ability: &str, ending: &str, source: Source) -> Finding {
        let arrays = self.arrays_of(&variables);
        let subject = listed(arrays.iter().map(|&it| self.description.arrays[it].title()), 5);
        Finding {
            code: Code::LiteralSymmetry,
            claim: format!("{subject} {ability}{ending}"),
            claim_on_any_data: None,
            reason: None,
            hint: ability.to_owned(),
            order: None,
            order_text: String::new(),
            detail: None,
            for_all_data: false,
            arrays,
            variables,
            source,
        }
    }
}
