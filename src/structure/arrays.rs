//! The decision arrays as source text sees them, with or without data.

use ustr::{Ustr, ustr};

use crate::base::{FileId, Limits, Span};
use crate::derive::{Derivation, SetText};
use crate::ground::{Declaration, GroundModel, Notation};
use crate::model::{Model, SymbolKind};
use crate::syntax::ast::{BaseType, Expr, ExprKind, ItemKind, Name, TypeInst};
use crate::syntax::{parse_expression, quote_identifier};
use crate::term::{Kind, VarId};

/// A decision variable, or an array of them. With data, there is one for each [`Declaration`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub name: String,
    /// The expression after the indices, in an array of records.
    pub field: String,
    pub span: Span,
    /// The index set of each axis, as an expression that is valid on any data.
    pub axes: Vec<String>,
    /// `None` where the type cannot be told without data.
    pub kind: Option<Kind>,
    pub optional: bool,
    /// The declared set of its values or members, if that can be written on its own.
    pub domain: Option<String>,
    /// What tells one enum from another, if its values may be members of one.
    pub enumeration: Option<String>,
}

impl Array {
    /// For a sentence.
    pub fn title(&self) -> String {
        format!("`{}{}`", self.name, self.field)
    }

    pub fn is_named(&self, name: Ustr) -> bool {
        self.field.is_empty() && self.name == quote_identifier(&name)
    }
}

pub(crate) fn grounded(source: &Model, model: &GroundModel, derivation: &Derivation) -> Vec<Array> {
    let written: rustc_hash::FxHashMap<String, &[SetText]> = (derivation.decisions.iter())
        .map(|decision| (quote_identifier(&decision.name).into_owned(), &decision.axes[..]))
        .collect();
    let array = |declaration: &Declaration| {
        let (name, rank) = (&declaration.name, declaration.axes.len());
        let written = written.get(name).filter(|axes| axes.len() == rank);
        let axis = |axis: usize| match (written, rank) {
            (Some(axes), _) => axes[axis].text.clone(),
            (None, 1) => format!("index_set({name})"),
            (None, _) => format!("index_set_{}of{rank}({name})", axis + 1),
        };
        Array {
            name: name.clone(),
            field: declaration.field.clone(),
            span: declaration.span,
            axes: (0..rank).map(axis).collect(),
            kind: declaration.variables().next().map(|variable| match declaration.values {
                Notation::Bool if declaration.optional => Kind::Bool,
                _ => model.terms.kind_of(variable),
            }),
            optional: declaration.optional,
            domain: element_type(source, ustr(name.trim_matches('\'')))
                .and_then(|element| domain_text(source, element)),
            enumeration: match &declaration.values {
                Notation::Enum(of) => Some(of.name.clone()),
                _ => None,
            },
        }
    };
    model.declarations.iter().map(array).collect()
}

pub(super) fn declared(model: &Model, derivation: &Derivation) -> Vec<Array> {
    let arrays = derivation.decisions.iter().filter_map(|decision| {
        let symbol = model.symbol(decision.name)?;
        let element = element_type(model, decision.name)?;
        let may_be_enum =
            matches!(&element.base, BaseType::Domain(domain) if !starts_with_number(domain));
        Some(Array {
            name: quote_identifier(&decision.name).into_owned(),
            field: String::new(),
            span: symbol.name.span,
            axes: decision.axes.iter().map(|set| set.text.clone()).collect(),
            kind: kind_of(model, element),
            optional: element.optional,
            domain: domain_text(model, element),
            enumeration: may_be_enum.then(|| model.text(element.span).to_owned()),
        })
    });
    arrays.collect()
}

/// The type of a top-level variable, or of the cells of an array if they all have the same.
fn element_type(model: &Model, name: Ustr) -> Option<&TypeInst> {
    let ItemKind::Declaration(declaration) = &model.item(model.symbol(name)?.item).kind else {
        return None;
    };
    match &declaration.ty.base {
        BaseType::Array { indices, element } => indices
            .iter()
            .all(|index| !matches!(index.base, BaseType::NamedIndex { .. }))
            .then_some(element),
        _ => Some(&declaration.ty),
    }
}

fn starts_with_number(domain: &Expr) -> bool {
    let ExprKind::Range(range) = &domain.kind else { return false };
    range.low.as_ref().is_some_and(|low| matches!(low.kind, ExprKind::Int(_) | ExprKind::Float(_)))
}

fn domain_text(model: &Model, element: &TypeInst) -> Option<String> {
    match &element.base {
        BaseType::Set(member) | BaseType::SizedSet { element: member, .. } => {
            domain_text(model, member)
        }
        BaseType::Domain(domain) => {
            let is_alias = |name: Name| {
                model.symbol(name.text).is_none_or(|symbol| symbol.kind == SymbolKind::Alias)
            };
            // Its span may start or end inside brackets, and it may hold a comment.
            let text = model.text(domain.span);
            let is_whole = !text.contains(['%', '\n', '\r'])
                && parse_expression(FileId::MODEL, text, &Limits::default()).is_ok();
            (is_whole && !domain.as_name().is_some_and(is_alias)).then(|| text.to_owned())
        }
        _ => None,
    }
}

fn kind_of(model: &Model, element: &TypeInst) -> Option<Kind> {
    let is_integers =
        |name: Ustr| match model.symbol(name).map(|symbol| &model.item(symbol.item).kind) {
            Some(ItemKind::Enum(_)) => true,
            Some(ItemKind::Declaration(set)) => {
                matches!(&set.ty.base, BaseType::Set(of) if !matches!(of.base, BaseType::Float))
            }
            _ => false,
        };
    match &element.base {
        BaseType::Bool => Some(Kind::Bool),
        BaseType::Int => Some(Kind::Int),
        BaseType::Float => Some(Kind::Float),
        BaseType::Set(_) | BaseType::SizedSet { .. } => Some(Kind::Set),
        BaseType::Domain(domain) => match &domain.kind {
            ExprKind::Identifier(name) => is_integers(*name).then_some(Kind::Int),
            ExprKind::Range(range) if matches!(range.low.as_ref()?.kind, ExprKind::Float(_)) => {
                Some(Kind::Float)
            }
            _ => Some(Kind::Int),
        },
        _ => None,
    }
}

/// The cells of a declaration that have the given offsets on some axes, in row-major order.
pub(crate) fn cells(declaration: &Declaration, given: &[(usize, usize)]) -> Vec<VarId> {
    let mut cells = Vec::new();
    push_cells(declaration, given, 0, 0, &mut cells);
    cells
}

/// Adds those of the [`cells`] whose offsets on the axes before `axis` lead to position `outer`.
pub(super) fn push_cells(
    declaration: &Declaration,
    given: &[(usize, usize)],
    axis: usize,
    outer: usize,
    cells: &mut Vec<VarId>,
) {
    let Some(len) = declaration.axes.get(axis).map(|axis| axis.len) else {
        return cells.push(VarId(declaration.first.0 + outer as u32));
    };
    let offset = given.iter().find(|pair| pair.0 == axis).map(|pair| pair.1);
    for offset in offset.map_or(0..len, |offset| offset..offset + 1) {
        push_cells(declaration, given, axis + 1, outer * len + offset, cells);
    }
}
