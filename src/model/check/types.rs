//! Types, as far as they are certain.
//!
//! A type may claim too little, never too much: `par` for what is `var`, `int` for what is `float`,
//! or [`Shape::Unknown`]. So whatever does not fit is certainly an error.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use ustr::Ustr;

/// A type with more parts is unknown, since `any` can double one with each declaration.
const MOST_PARTS: usize = 200;

/// For an array, a tuple or a record, `var` is on the parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Type {
    pub shape: Shape,
    pub var: bool,
    /// Only shown, never enforced.
    pub optional: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Shape {
    #[default]
    Unknown,
    Bool,
    /// With its enum, which is only shown, never enforced.
    Int(Option<Ustr>),
    Float,
    String,
    Annotation,
    /// `$T` or `$$E`, in a signature.
    Generic(Ustr),
    Set(Arc<Type>),
    /// With its number of dimensions, if that is known.
    Array(Option<usize>, Arc<Type>),
    /// A tuple, or a record with its fields in the order of their names.
    Fields(Arc<[(Option<Ustr>, Type)]>),
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Type {
        Type { shape, var: false, optional: false }
    }
}

impl Type {
    pub const UNKNOWN: Type = Type { shape: Shape::Unknown, var: false, optional: false };
    pub const BOOL: Type = Type { shape: Shape::Bool, var: false, optional: false };
    pub const INT: Type = Type { shape: Shape::Int(None), var: false, optional: false };
    pub const FLOAT: Type = Type { shape: Shape::Float, var: false, optional: false };
    pub const STRING: Type = Type { shape: Shape::String, var: false, optional: false };

    /// The set is `var` if its members are.
    pub fn set_of(member: Type) -> Type {
        let var = member.is_var();
        Type::from(Shape::Set(Arc::new(member.shape.into()))).var_if(var).bounded()
    }

    pub fn array_of(rank: Option<usize>, element: Type) -> Type {
        Type::from(Shape::Array(rank, Arc::new(element))).bounded()
    }

    pub fn fields(fields: impl IntoIterator<Item = (Option<Ustr>, Type)>) -> Type {
        let sorted = fields.into_iter().sorted_by_key(|field| field.0);
        Type::from(Shape::Fields(sorted.collect())).bounded()
    }

    fn bounded(self) -> Type {
        if self.size() > MOST_PARTS { Type::UNKNOWN.var_if(self.is_var()) } else { self }
    }

    fn size(&self) -> usize {
        1 + self.parts().map(Type::size).sum::<usize>()
    }

    fn parts(&self) -> impl Iterator<Item = &Type> {
        let fields = if let Shape::Fields(fields) = &self.shape { &fields[..] } else { &[] };
        self.element().into_iter().chain(fields.iter().map(|field| &field.1))
    }

    /// Whether `test` holds for this type or for one inside it.
    pub fn contains(&self, test: fn(&Type) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.contains(test))
    }

    pub fn is_var(&self) -> bool {
        self.contains(|part| part.var)
    }

    pub fn is_unknown(&self) -> bool {
        self.shape == Shape::Unknown
    }

    /// The element of an array, or the member of a set.
    pub fn element(&self) -> Option<&Type> {
        match &self.shape {
            Shape::Set(element) | Shape::Array(_, element) => Some(element),
            _ => None,
        }
    }

    /// The enum of its values, of its members, or of those of its elements.
    pub fn value_enum(&self) -> Option<Ustr> {
        match &self.shape {
            Shape::Int(of) => *of,
            _ => self.element()?.value_enum(),
        }
    }

    /// Replaces what stands inside its arrays, tuples and records, or itself if it is none of them.
    pub fn map_leaves(&self, change: &dyn Fn(&Type) -> Type) -> Type {
        match &self.shape {
            Shape::Array(rank, element) => Type::array_of(*rank, element.map_leaves(change)),
            Shape::Fields(all) => {
                Type::fields(all.iter().map(|it| (it.0, it.1.map_leaves(change))))
            }
            _ => change(self),
        }
    }

    pub fn with_var(&self, var: bool) -> Type {
        let can_vary = |leaf: &Type| !matches!(leaf.shape, Shape::String | Shape::Annotation);
        self.map_leaves(&|leaf| Type { var: var && can_vary(leaf), ..leaf.clone() })
    }

    pub fn var_if(self, var: bool) -> Type {
        if var { self.with_var(true) } else { self }
    }

    /// Booleans become integers, and integers floats, where needed.
    fn number_rank(&self) -> Option<u8> {
        match self.shape {
            Shape::Bool => Some(0),
            Shape::Int(_) => Some(1),
            Shape::Float => Some(2),
            _ => None,
        }
    }

    /// Whether a value of this type may stand where `wanted` is asked for.
    pub fn fits(&self, wanted: &Type) -> bool {
        match (&self.shape, &wanted.shape) {
            (Shape::Unknown | Shape::Generic(_), _) | (_, Shape::Unknown) => true,
            (Shape::Array(rank, element), Shape::Array(wanted_rank, wanted)) => {
                rank.zip(*wanted_rank).is_none_or(|(a, b)| a == b) && element.fits(wanted)
            }
            (Shape::Set(member), Shape::Array(None | Some(1), wanted)) => member.fits(wanted),
            (Shape::Fields(fields), Shape::Fields(wanted)) => {
                fields.len() == wanted.len()
                    && fields.iter().zip(&**wanted).all(|(a, b)| a.0 == b.0 && a.1.fits(&b.1))
            }
            _ if self.var && !wanted.var => false,
            (_, Shape::Generic(name)) => {
                !name.starts_with("$$") || matches!(self.shape, Shape::Bool | Shape::Int(_))
            }
            (Shape::Set(member), Shape::Set(wanted)) => member.fits(wanted),
            (Shape::String, Shape::Annotation) => true,
            (shape, wanted_shape) => match self.number_rank().zip(wanted.number_rank()) {
                Some((rank, wanted)) => rank <= wanted,
                None => shape == wanted_shape,
            },
        }
    }

    /// The type of something that is either of the two, unless they cannot be mixed.
    pub fn join(&self, other: &Type) -> Option<Type> {
        let shape = match (&self.shape, &other.shape) {
            (same, shape) if same == shape => shape.clone(),
            (Shape::Unknown, shape) | (shape, Shape::Unknown) => shape.clone(),
            (Shape::Int(_), Shape::Int(_)) => Shape::Int(None),
            (Shape::Set(a), Shape::Set(b)) => Shape::Set(Arc::new(a.join(b)?)),
            (Shape::Array(rank, _), Shape::Array(other, _))
                if rank.zip(*other).is_some_and(|(a, b)| a != b) =>
            {
                return None;
            }
            (Shape::Array(rank, a), Shape::Array(_, b) | Shape::Set(b))
            | (Shape::Set(a), Shape::Array(rank, b)) => {
                return Some(Type::array_of(*rank, a.join(b)?));
            }
            (Shape::Fields(a), Shape::Fields(b)) if a.len() == b.len() => {
                let both = a
                    .iter()
                    .zip(&**b)
                    .map(|(a, b)| Some((a.0, a.1.join(&b.1).filter(|_| a.0 == b.0)?)));
                return both.collect::<Option<Vec<_>>>().map(Type::fields);
            }
            (Shape::String, Shape::Annotation) | (Shape::Annotation, Shape::String) => {
                Shape::Annotation
            }
            (a, b) => if self.number_rank()? < other.number_rank()? { b } else { a }.clone(),
        };
        Some(
            Type { shape, var: false, optional: self.optional || other.optional }
                .var_if(self.var || other.var),
        )
    }

    /// What is certain of something that has one of the two types, when it is not known which.
    pub fn either(self, other: Type) -> Type {
        if self.fits(&other) && !other.contains(Type::is_unknown) {
            self
        } else if other.fits(&self) && !self.contains(Type::is_unknown) {
            other
        } else {
            Type::UNKNOWN
        }
    }
}

/// As MiniZinc writes it, with `_` for what is unknown.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.var { "var " } else { "" })?;
        f.write_str(if self.optional { "opt " } else { "" })?;
        match &self.shape {
            Shape::Unknown => f.write_str("_"),
            Shape::Bool => f.write_str("bool"),
            Shape::Int(None) => f.write_str("int"),
            Shape::Int(Some(name)) | Shape::Generic(name) => f.write_str(name),
            Shape::Float => f.write_str("float"),
            Shape::String => f.write_str("string"),
            Shape::Annotation => f.write_str("ann"),
            Shape::Set(member) => write!(f, "set of {member}"),
            Shape::Array(None, element) => write!(f, "array[...] of {element}"),
            Shape::Array(Some(rank), element) => {
                write!(f, "array[{}] of {element}", vec!["int"; *rank].join(", "))
            }
            Shape::Fields(fields) => {
                let kind = if fields.iter().any(|it| it.0.is_some()) { "record" } else { "tuple" };
                let mut fields = fields.iter().map(|(name, ty)| match name {
                    Some(name) => format!("{ty}: {name}"),
                    None => ty.to_string(),
                });
                write!(f, "{kind}({})", fields.join(", "))
            }
        }
    }
}
