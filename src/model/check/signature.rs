//! Whether arguments fit a function, and what it then returns.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::types::{Shape, Type};
use crate::syntax::ast::Name;

#[derive(Clone)]
pub(super) struct Signature {
    /// Where the model declares it; the library's have no place.
    pub declared: Option<Name>,
    pub parameters: Vec<Slot>,
    pub result: Type,
}

#[derive(Clone)]
pub(super) struct Slot {
    pub name: Option<Ustr>,
    pub ty: Type,
    pub may_be_left_out: bool,
}

/// The type of an argument, with its name if the call gives one.
pub(super) type Argument = (Option<Ustr>, Type);

/// What each `$T` stands for.
type Bindings = FxHashMap<Ustr, Type>;

impl Signature {
    fn position(&self, at: usize, argument: &Argument) -> Option<usize> {
        match argument.0 {
            None => (at < self.parameters.len()).then_some(at),
            name => self.parameters.iter().position(|slot| slot.name == name),
        }
    }

    /// The parameter that each argument goes to, unless one is left over on either side.
    pub fn slots(&self, arguments: &[Argument]) -> Option<Vec<&Slot>> {
        let positions = arguments.iter().enumerate().map(|(at, it)| self.position(at, it));
        let positions: Vec<usize> = positions.collect::<Option<_>>()?;
        let mut given = vec![false; self.parameters.len()];
        let distinct = positions.iter().all(|&at| !std::mem::replace(&mut given[at], true));
        let filled =
            self.parameters.iter().zip(given).all(|(slot, given)| given || slot.may_be_left_out);
        (distinct && filled).then(|| positions.iter().map(|&at| &self.parameters[at]).collect())
    }

    /// The type of the call, if the arguments fit.
    pub fn apply(&self, arguments: &[Argument]) -> Option<Type> {
        let found = || arguments.iter().map(|argument| &argument.1);
        let pairs =
            self.slots(arguments)?.into_iter().map(|slot| &slot.ty).zip(found()).collect_vec();
        if !pairs.iter().all(|(wanted, found)| found.fits(wanted)) {
            return None;
        }
        let mut bindings = Bindings::default();
        pairs.iter().for_each(|(wanted, found)| bind(wanted, found, &mut bindings));
        // MiniZinc derives a fixed version of a function for fixed arguments.
        let has_variables = found().any(Type::is_var);
        let result = self.result.substituted(&bindings);
        let result = if has_variables { result } else { result.with_var(false) };
        let Shape::Array(None, element) = &result.shape else { return Some(result) };
        let ranks =
            pairs.iter().filter_map(|(wanted, found)| match (&wanted.shape, &found.shape) {
                (Shape::Array(None, _), Shape::Array(rank, _)) => Some(*rank),
                (Shape::Array(None, _) | Shape::Generic(_), _) => Some(None),
                _ => None,
            });
        Some(Type::array_of(ranks.dedup().exactly_one().ok().flatten(), (**element).clone()))
    }
}

fn bind(wanted: &Type, found: &Type, bindings: &mut Bindings) {
    if let Shape::Generic(name) = wanted.shape {
        let earlier = bindings.remove(&name).unwrap_or_default();
        bindings.insert(name, earlier.join(found).unwrap_or_default());
    } else if let Some((wanted, element)) = wanted.element().zip(found.element()) {
        bind(wanted, &element.clone().var_if(found.var), bindings);
    }
}

impl Type {
    /// A generic part is `var` only if it is declared so and stands for something that is.
    fn substituted(&self, bindings: &Bindings) -> Type {
        self.map_leaves(&|leaf| match &leaf.shape {
            Shape::Generic(name) => {
                let mut bound = bindings.get(name).cloned().unwrap_or_default();
                if name.starts_with("$$") && !matches!(bound.shape, Shape::Int(_)) {
                    bound.shape = Shape::Int(None);
                }
                Type {
                    optional: leaf.optional,
                    ..if leaf.var { bound } else { bound.with_var(false) }
                }
            }
            Shape::Set(member) if member.is_generic() => {
                Type::set_of(member.with_var(leaf.var).substituted(bindings))
            }
            _ => leaf.clone(),
        })
    }

    fn is_generic(&self) -> bool {
        self.contains(|part| matches!(part.shape, Shape::Generic(_)))
    }

    /// What is certain of a parameter of this type inside its function.
    pub fn without_generics(&self) -> Type {
        self.substituted(&Bindings::default())
    }
}

/// The types of the parameters, in brackets.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.parameters.iter().map(|slot| &slot.ty).format(", "))
    }
}
