//! The clauses that say what a factor's symmetries do, such as "can be reversed".

/// It is put into words only once its subject is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Clause {
    /// What follows "can": "be reversed".
    Can(String),
    /// What follows "can", on either side of "its" or "their": "have", "values permuted".
    CanWithIts(&'static str, &'static str),
    /// What follows "has": "further symmetries".
    Has(String),
    /// What follows "has the": "group S3 × S4".
    HasThe(String),
    /// What follows "has", on either side of "its" or "their".
    HasWithIts(&'static str, &'static str),
}

impl Clause {
    pub fn can(action: impl Into<String>) -> Clause {
        Clause::Can(action.into())
    }

    fn is_ability(&self) -> bool {
        matches!(self, Clause::Can(_) | Clause::CanWithIts(..))
    }

    fn words(&self, is_plural: bool, says_also: bool) -> String {
        let (has, its) = if is_plural { ("have", "their") } else { ("has", "its") };
        let can = if says_also { "can also" } else { "can" };
        match self {
            Clause::Can(action) => format!("{can} {action}"),
            Clause::CanWithIts(before, after) => format!("{can} {before} {its} {after}"),
            Clause::Has(what) => format!("{has} {what}"),
            Clause::HasThe(what) => format!("{has} the {what}"),
            Clause::HasWithIts(before, after) => format!("{has} {before} {its} {after}"),
        }
    }
}

/// All of a sentence but its subject. If `is_further`, the first "can" becomes "can also".
pub(super) fn predicate(clauses: &[Clause], is_plural: bool, is_further: bool) -> String {
    let also = if is_further { clauses.iter().position(Clause::is_ability) } else { None };
    let each =
        clauses.iter().enumerate().map(|(at, clause)| clause.words(is_plural, also == Some(at)));
    each.collect::<Vec<_>>().join(" and ")
}

/// For a place beside the declaration, where a leading "has the" says nothing.
pub(super) fn hint(clauses: &[Clause]) -> String {
    let each = clauses.iter().enumerate().map(|(at, clause)| match clause {
        Clause::Has(what) | Clause::HasThe(what) if at == 0 => what.clone(),
        Clause::HasWithIts(before, after) if at == 0 => format!("{before} its {after}"),
        _ => clause.words(false, false),
    });
    each.collect::<Vec<_>>().join(" and ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_agree_with_their_subject() {
        let clauses =
            [Clause::HasThe("group C3".into()), Clause::CanWithIts("have", "values permuted")];
        assert_eq!(
            predicate(&clauses, false, false),
            "has the group C3 and can have its values permuted"
        );
        assert_eq!(
            predicate(&clauses, true, true),
            "have the group C3 and can also have their values permuted"
        );
        assert_eq!(hint(&clauses), "group C3 and can have its values permuted");
    }
}
