//! What the group does to the thing under the cursor, and why it stands apart.

use std::time::Duration;

use itertools::Itertools;

use super::mention::Mention;
use super::{Block, Review, Source};
use crate::analysis::{Analysis, Instance};
use crate::base::words::{counted, listed};
use crate::base::{Span, Stop};
use crate::language::ground::Notation;
use crate::language::syntax::ast::Name;
use crate::language::term::VarId;
use crate::symmetry::derive::{Sort, Verdict};
use crate::symmetry::describe::{Finding, Source as Origin};

const MOST_NAMES: usize = 6;
const TIME_TO_EXPLAIN: Duration = Duration::from_millis(100);

impl Review {
    /// `source` has the text that was analysed.
    pub fn describe(&self, source: Source, name: Name) -> Vec<Block> {
        if source.declaration(name).and_then(|it| source.symbol(it)).is_none() || self.has_errors()
        {
            return Vec::new();
        }
        let found = self.findings().filter(|(finding, _)| self.concerns(finding, name));
        let mut sentences = found.map(|(_, remark)| remark.problem.message.clone()).collect_vec();
        if let Some(instance) = &self.analysis.instance {
            sentences.extend(describe_orbit(&self.analysis, source, name));
            sentences.extend(self.describe_member(instance, name));
        }
        sentences.extend(self.obstacles(name));
        if !sentences.is_empty() {
            sentences.push(format!("Whole model: {}", self.summary()));
        }
        sentences.into_iter().map(Block::Prose).collect()
    }

    /// Whether the finding is about this array, or about the members of this set.
    fn concerns(&self, finding: &Finding, name: Name) -> bool {
        let (description, sorts) = (&self.analysis.description, &self.analysis.derivation.sorts);
        let families =
            if let Origin::Families(families) = &finding.source { &families[..] } else { &[] };
        let mut own_sorts = families.iter().filter_map(|&family| description.families[family].sort);
        finding.arrays.iter().any(|&array| description.arrays[array].is_named(name.text))
            || own_sorts.any(|sort| sorts[sort].set.name == Some(name.text))
    }

    /// Why the sets that run through this array, or this set itself, gave no symmetry.
    fn obstacles(&self, name: Name) -> Vec<String> {
        let touches = |sort: &Sort| {
            sort.set.name == Some(name.text)
                || sort.values.contains(&name.text)
                || sort.axes.iter().any(|axis| axis.0 == name.text)
        };
        let families = &self.analysis.description.families;
        let sorts = self.analysis.derivation.sorts.iter().enumerate();
        let barren = sorts
            .filter(|&(at, sort)| touches(sort) && families.iter().all(|it| it.sort != Some(at)));
        let sentences = barren.filter_map(|(_, sort)| {
            let Verdict::Blocked(obstacle) = sort.verdict else { return None };
            let role = if sort.values.is_empty() { "indices" } else { "values" };
            let (set, place) = (&sort.set.text, self.line_of(obstacle.span, name));
            Some(format!("The {role} in `{set}` are {} ({place})", obstacle.reason))
        });
        sentences.unique().collect()
    }

    fn line_of(&self, span: Span, seen_from: Name) -> String {
        let file = self.model().file(span.file);
        let line = file.lines().line_of(span.range().start) + 1;
        match file.path.as_ref().and_then(|path| path.file_name()) {
            Some(other) if span.file != seen_from.span.file => {
                format!("line {line} of {}", other.display())
            }
            _ => format!("line {line}"),
        }
    }

    fn describe_member(&self, instance: &Instance, name: Name) -> Option<String> {
        let fellows = self.fellow_members(instance, name);
        let quoted = fellows.iter().map(|fellow| format!("`{fellow}`"));
        (!fellows.is_empty()).then(|| {
            format!("`{}` is interchangeable with {}", name.text, listed(quoted, MOST_NAMES))
        })
    }

    /// The members of an enum that can be swapped with this one.
    fn fellow_members(&self, instance: &Instance, name: Name) -> Vec<String> {
        let classes = self.analysis.description.families.iter().flat_map(|family| {
            let notation = family.role.notation(&instance.model);
            let classes =
                family.classes.iter().filter(move |_| matches!(notation, Notation::Enum(_)));
            classes.map(|class| class.iter().map(|&member| notation.show(member)).collect_vec())
        });
        let own = classes.filter(|class| class.iter().any(|member| name.text == *member));
        own.flatten().filter(|member| name.text != *member).unique().collect()
    }

    /// Where `source` mentions the others in the orbit of the variable or member at `name`.
    pub fn orbit_places(&self, source: Source, name: Name) -> Vec<Span> {
        let instance = if self.has_errors() { None } else { self.analysis.instance.as_ref() };
        let Some(instance) = instance else {
            return Vec::new();
        };
        let places_of = |name: &str| {
            let symbol = source.model.symbol(name.into());
            symbol.map(|it| source.occurrences(it.name.span, true)).unwrap_or_default()
        };
        let Some(mention) = Mention::at(&instance.model, source, name) else {
            let is_top_level = source.declaration(name).and_then(|it| source.symbol(it)).is_some();
            let fellows =
                if is_top_level { self.fellow_members(instance, name) } else { Vec::new() };
            return fellows.iter().flat_map(|fellow| places_of(fellow)).collect();
        };
        let orbits = instance.symmetries.variable_orbits().labels();
        let mut is_reached = vec![false; orbits.len()];
        mention.variables.clone().for_each(|it| is_reached[orbits[it as usize] as usize] = true);
        let others = Mention::all(&instance.model, source).into_iter().filter(|other| {
            // A single variable is matched with single ones, and an array with other arrays.
            (other.variables.len() == 1) == (mention.variables.len() == 1)
                && other.variables != mention.variables
                && other.variables.clone().any(|it| is_reached[orbits[it as usize] as usize])
        });
        others.map(|other| other.span).collect()
    }
}

fn describe_orbit(analysis: &Analysis, source: Source, name: Name) -> Option<String> {
    let instance = analysis.instance.as_ref()?;
    let variables = Mention::at(&instance.model, source, name)?.variables;
    let orbits = instance.symmetries.variable_orbits().labels();
    let quoted = |variable: usize| format!("`{}`", instance.model.name(VarId(variable as u32)));
    if variables.len() != 1 {
        let count = variables.clone().map(|variable| orbits[variable as usize]).unique().count();
        let all = counted(variables.len(), "variable");
        return (count < variables.len())
            .then(|| format!("Its {all} form {}", counted(count, "orbit")));
    }
    let own = variables.start as usize;
    let others =
        orbits.iter().positions(|&orbit| orbit == orbits[own]).filter(|&other| other != own);
    let others = others.collect_vec();
    if others.is_empty() {
        let reason = analysis.why_apart(VarId(own as u32), &Stop::never().within(TIME_TO_EXPLAIN));
        let reason = reason.as_deref().unwrap_or("no symmetry found puts another in its place");
        return Some(format!("{} stands apart: {reason}", quoted(own)));
    }
    let others = listed(others.into_iter().map(quoted), MOST_NAMES);
    Some(format!("{} is in one orbit with {others}", quoted(own)))
}
