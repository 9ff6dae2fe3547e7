//! The name that a misspelt one probably meant.

/// The candidate with the fewest edits from `name`, if they touch a third of it at most.
/// A change of case counts for less than any other.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let lowercase = name.to_lowercase();
    let allowed = ((name.len() + 1) / 3).min(4);
    let similar = candidates.into_iter().filter(|candidate| {
        *candidate != name && candidate.len().abs_diff(name.len()) <= allowed && name.len() <= 100
    });
    let scored = similar.map(|it| (strsim::osa_distance(&lowercase, &it.to_lowercase()), it));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}
