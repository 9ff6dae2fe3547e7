//! The decision arrays as source text sees them, with or without data.

use ustr::{Ustr, ustr};

use crate::base::{FileId, Limits, Span};
use crate::language::ground::{Declaration, GroundModel, Notation};
use crate::language::model::{Model, SymbolKind};
use crate::language::syntax::ast::{BaseType, Expr, ExprKind, ItemKind, Name, TypeInst};
use crate::language::syntax::{parse, quote_identifier};
use crate::language::term::{Kind, VarId};
use crate::symmetry::derive::{Derivation, SetText};

/// A decision variable, or an array of them. With data, there is one for each [`Declaration`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub name: String,
    /// The expression after the indices, in an array of records.
    pub field: String,
    pub span: Span,
    /// The index set of each axis, as an expression that is valid on any data.
    pub axes: Vec<String>,
    /// How the indices of each axis are written. Empty without data.
    pub notations: Vec<Notation>,
    /// `None` where the type cannot be told without data.
    pub kind: Option<Kind>,
    pub optional: bool,
    /// The declared set of its values or members, if that can be written on its own.
    pub domain: Option<String>,
    /// A number that no value is below, as an expression that is defined on any data.
    pub lower_bound: Option<String>,
    /// Whether MiniZinc can run through its declared domain, wherever its constraints stand.
    pub has_small_domain: bool,
    /// The enum of its values or members.
    pub enumeration: Option<String>,
}

impl Array {
    /// For a sentence.
    pub fn title(&self) -> String {
        format!("`{}{}`", self.name, self.field)
    }

    /// With the name, if it has one, of the set along an axis; or of its values, for the one after the last.
    pub fn title_with_set(&self, axis: usize) -> String {
        let set = self.axes.get(axis).or(self.enumeration.as_ref()).or(self.domain.as_ref());
        match set.filter(|it| quote_identifier(it) == **it) {
            Some(name) => format!("{} (`{name}`)", self.title()),
            None => self.title(),
        }
    }

    pub fn is_named(&self, name: Ustr) -> bool {
        // Quoting runs the lexer, so the other names are ruled out first.
        self.field.is_empty()
            && self.name.contains(name.as_str())
            && self.name == quote_identifier(&name)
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
        let element = element_type(source, ustr(name.trim_matches('\'')));
        Array {
            name: name.clone(),
            field: declaration.field.clone(),
            span: declaration.span,
            axes: (0..rank).map(axis).collect(),
            notations: declaration.axes.iter().map(|axis| axis.notation.clone()).collect(),
            kind: declaration.variables().next().map(|variable| match declaration.values {
                Notation::Bool if declaration.optional => Kind::Bool,
                _ => model.terms.kind_of(variable),
            }),
            optional: declaration.optional,
            domain: element.and_then(|element| domain_text(source, element)),
            lower_bound: element.and_then(|element| lower_bound(source, element)),
            has_small_domain: declaration.has_small_domain,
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
        Some(Array {
            name: quote_identifier(&decision.name).into_owned(),
            field: String::new(),
            span: symbol.name.span,
            axes: decision.axes.iter().map(|set| set.text.clone()).collect(),
            notations: Vec::new(),
            kind: kind_of(model, element),
            optional: element.optional,
            domain: domain_text(model, element),
            lower_bound: lower_bound(model, element),
            has_small_domain: domain_text(model, element).is_some()
                && !may_be_infinite(model, element),
            enumeration: model
                .enum_of_values(decision.name)
                .map(|name| quote_identifier(&name).into_owned()),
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

/// Whether its domain, or a set that it names, has an open end.
fn may_be_infinite(model: &Model, element: &TypeInst) -> bool {
    fn is_open(expr: &Expr) -> bool {
        let mut found = match &expr.kind {
            ExprKind::Range(range) => range.low.is_none() || range.high.is_none(),
            kind => matches!(kind, ExprKind::Infinity),
        };
        expr.for_each_child(&mut |child| found |= is_open(child));
        found
    }
    let mut found =
        model.reach([element.span]).into_iter().filter_map(|it| model.value(it)).any(is_open);
    element.for_each_expr(&mut |domain| found |= is_open(domain));
    found
}

fn lower_bound(model: &Model, element: &TypeInst) -> Option<String> {
    let BaseType::Domain(set) = &element.base else { return None };
    if may_be_infinite(model, element) {
        return None;
    }
    let domain = domain_text(model, element)?;
    match &set.kind {
        ExprKind::Range(range) => whole_text(model, range.low.as_ref()?),
        // A set of floats has no `min`, and nor has an empty set.
        _ if kind_of(model, element) != Some(Kind::Int) => None,
        ExprKind::Set(members) if !members.is_empty() => Some(format!("min({domain})")),
        _ => Some(format!("if card({domain}) > 0 then min({domain}) else 0 endif")),
    }
}

/// `None` unless the text means the same on its own. Its span may start or end inside brackets.
fn whole_text(model: &Model, expr: &Expr) -> Option<String> {
    let text = model.text(expr.span);
    // Outside a type, versions of MiniZinc read `-2^k` differently.
    let is_whole = !text.contains(['%', '\n', '\r'])
        && parse(FileId::MODEL, &format!("constraint {text}"), &Limits::default())
            .problems
            .is_empty();
    is_whole.then(|| text.to_owned())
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
            if domain.as_name().is_some_and(is_alias) { None } else { whole_text(model, domain) }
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
