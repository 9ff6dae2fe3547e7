//! Whether arguments fit a function, and what it then returns.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ustr::Ustr;

use super::types::{Members, Shape, Type};

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub(super) parameters: Vec<Parameter>,
    pub(super) result: Type,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: Option<Ustr>,
    pub ty: Type,
    pub has_default: bool,
    /// Whether it receives what the function annotates, when a call leaves it out.
    pub is_annotated: bool,
}

/// The type of an argument, with its name if the call gives one.
pub(super) type Argument = (Option<Ustr>, Type);

/// Where a parameter gets its value in one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// The argument at this position.
    Argument(usize),
    Default,
    /// What the call annotates.
    Annotated,
}

impl Source {
    pub fn argument(&self) -> Option<usize> {
        if let Source::Argument(at) = self { Some(*at) } else { None }
    }
}

/// One for each parameter.
pub(crate) type Sources = SmallVec<[Source; 2]>;

/// What each `$T` stands for.
type Bindings = FxHashMap<Ustr, Type>;

impl Signature {
    /// `None` if an argument or a parameter is left over.
    pub(super) fn sources(&self, arguments: &[Argument]) -> Option<Sources> {
        let skipped = self.parameters.iter().position(|it| it.is_annotated);
        let skipped = if arguments.len() < self.parameters.len() { skipped } else { None };
        let positional = arguments.iter().take_while(|argument| argument.0.is_none()).count();
        let (mut next, mut sources) = (0..positional, Sources::new());
        for (at, parameter) in self.parameters.iter().enumerate() {
            let named = || arguments.iter().position(|it| it.0.is_some() && it.0 == parameter.name);
            sources.push(match skipped == Some(at) {
                true => Source::Annotated,
                false => match next.next().or_else(named) {
                    Some(argument) => Source::Argument(argument),
                    None => parameter.has_default.then_some(Source::Default)?,
                },
            });
        }
        let used = sources.iter().filter_map(Source::argument).count();
        (used == arguments.len()).then_some(sources)
    }

    /// The position of each argument, with the type of its parameter.
    pub(super) fn wanted<'s>(
        &'s self,
        sources: &'s [Source],
    ) -> impl Iterator<Item = (usize, &'s Type)> {
        sources
            .iter()
            .zip(&self.parameters)
            .filter_map(|(source, parameter)| Some((source.argument()?, &parameter.ty)))
    }

    /// The type of the call, if the arguments fit.
    pub(super) fn apply(&self, sources: &[Source], arguments: &[Argument]) -> Option<Type> {
        let pairs = || self.wanted(sources).map(|(at, wanted)| (wanted, &arguments[at].1));
        if !pairs().all(|(wanted, found)| found.fits(wanted)) {
            return None;
        }
        let mut bindings = Bindings::default();
        pairs().for_each(|(wanted, found)| bind(wanted, found, &mut bindings));
        // MiniZinc derives a fixed version of a function for fixed arguments.
        let has_variables = arguments.iter().any(|argument| argument.1.is_var());
        let result = self.result.substituted(&bindings);
        let result = if has_variables { result } else { result.with_var(false) };
        let Shape::Array(None, element) = &result.shape else { return Some(result) };
        let ranks = pairs().filter_map(|(wanted, found)| match (&wanted.shape, &found.shape) {
            (Shape::Array(None, _), Shape::Array(..)) => Some(found.rank()),
            (Shape::Array(None, _) | Shape::Generic { .. }, _) => Some(None),
            _ => None,
        });
        Some(Type::array_of(ranks.dedup().exactly_one().ok().flatten(), (**element).clone()))
    }
}

fn bind(wanted: &Type, found: &Type, bindings: &mut Bindings) {
    let mut add = |name: Ustr, found: &Type| {
        let earlier = bindings.remove(&name).unwrap_or_default();
        bindings.insert(name, earlier.join(found).unwrap_or_default());
    };
    match (&wanted.shape, &found.shape) {
        (Shape::Generic { name, .. }, _) => add(*name, found),
        (Shape::Array(Some(wanted), _), Shape::Array(Some(found), _)) => {
            for (wanted, &found) in wanted.iter().zip(&**found) {
                if let Members::Generic(name) = *wanted {
                    add(name, &Shape::Int(found).into());
                }
            }
        }
        (Shape::Fields(wanted), Shape::Fields(found)) => {
            wanted.iter().zip(&**found).for_each(|(a, b)| bind(&a.1, &b.1, bindings))
        }
        _ => {}
    }
    if let Some((wanted, element)) = wanted.element().zip(found.element()) {
        bind(wanted, &element.clone().var_if(found.var), bindings);
    }
}

impl Type {
    /// A generic part is `var` only if it is declared so and stands for something that is.
    fn substituted(&self, bindings: &Bindings) -> Type {
        let indexed = self.map_members(&|members| match members {
            Members::Generic(name) => bindings.get(&name).map_or(Members::Unknown, Type::members),
            other => other,
        });
        indexed.map_leaves(&|leaf| match leaf.shape {
            Shape::Generic { name, is_any } => {
                let mut bound = bindings.get(&name).cloned().unwrap_or_default();
                if name.starts_with("$$") && !matches!(bound.shape, Shape::Int(_)) {
                    bound.shape = Shape::Int(Members::Unknown);
                }
                Type {
                    optional: leaf.optional || (is_any && bound.optional),
                    ..if leaf.var { bound } else { bound.with_var(false) }
                }
            }
            Shape::Set(ref member) if member.is_generic() => {
                Type::set_of(member.with_var(leaf.var).substituted(bindings))
            }
            _ => leaf.clone(),
        })
    }

    fn is_generic(&self) -> bool {
        self.contains(|part| matches!(part.shape, Shape::Generic { .. }))
    }

    /// What is certain of a parameter of this type inside its function.
    pub(super) fn without_generics(&self) -> Type {
        self.substituted(&Bindings::default())
    }
}

/// The types of the parameters, in brackets.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.parameters.iter().map(|parameter| &parameter.ty).format(", "))
    }
}
