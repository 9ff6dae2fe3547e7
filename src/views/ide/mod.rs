//! What an editor shows for a model, as plain data placed by byte offsets.

mod completion;
mod edit;
mod format;
mod hover;
mod includes;
mod marks;
mod mention;
mod names;
mod orbit;
mod outline;
mod rename;
mod review;
mod signature;
mod source;

pub(crate) use completion::Completion;
pub(crate) use format::{Style, format, format_range};
pub(crate) use hover::Block;
pub(crate) use marks::Marks;
pub(crate) use names::Kind;
pub(crate) use outline::{Entry, Fold};
pub(crate) use review::{Remark, Review};
pub(crate) use signature::CallHelp;
pub(crate) use source::Source;

pub(crate) use crate::symmetry::breaking::Edit;
