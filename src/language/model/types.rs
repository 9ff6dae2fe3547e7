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
pub(crate) struct Type {
    pub shape: Shape,
    pub var: bool,
    /// It decides between overloads, but is not enforced.
    pub optional: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Shape {
    #[default]
    Unknown,
    Bool,
    Int(Members),
    Float,
    String,
    Annotation,
    /// `$T` or `$$E`, in a signature. `any $T` is as `var` and as `opt` as what it stands for.
    Generic {
        name: Ustr,
        is_any: bool,
    },
    Set(Arc<Type>),
    /// With the type of each index, if their number is known.
    Array(Option<Axes>, Arc<Type>),
    /// A tuple, or a record with its fields in the order of their names.
    Fields(Arc<[(Option<Ustr>, Type)]>),
}

pub(crate) type Axes = Arc<[Members]>;

/// What an integer or an index stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Members {
    Integers,
    Enum(Ustr),
    /// Either of those.
    Unknown,
    /// `$$E` as an index, in a signature.
    Generic(Ustr),
}

impl Members {
    fn join(self, other: Members) -> Members {
        match (self, other) {
            _ if self == other => self,
            (Members::Unknown, _) | (_, Members::Unknown) => Members::Unknown,
            _ => Members::Integers,
        }
    }

    /// Whether these are certainly two enums.
    fn differs_from(self, other: Members) -> bool {
        matches!((self, other), (Members::Enum(a), Members::Enum(b)) if a != b)
    }
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Type {
        Type { shape, var: false, optional: false }
    }
}

impl Type {
    pub const UNKNOWN: Type = Type { shape: Shape::Unknown, var: false, optional: false };
    pub const BOOL: Type = Type { shape: Shape::Bool, var: false, optional: false };
    pub const INT: Type =
        Type { shape: Shape::Int(Members::Integers), var: false, optional: false };
    pub const FLOAT: Type = Type { shape: Shape::Float, var: false, optional: false };
    pub const STRING: Type = Type { shape: Shape::String, var: false, optional: false };

    /// The set is `var` if its members are.
    pub fn set_of(member: Type) -> Type {
        let var = member.is_var();
        Type::from(Shape::Set(Arc::new(member.shape.into()))).var_if(var).bounded()
    }

    pub fn array(axes: Option<Axes>, element: Type) -> Type {
        Type::from(Shape::Array(axes, Arc::new(element))).bounded()
    }

    /// An array of whose indices nothing is known but perhaps their number.
    pub fn array_of(rank: Option<usize>, element: Type) -> Type {
        Type::array(rank.map(|rank| vec![Members::Unknown; rank].into()), element)
    }

    /// The number of indices of an array, if that is known.
    pub fn rank(&self) -> Option<usize> {
        if let Shape::Array(Some(axes), _) = &self.shape { Some(axes.len()) } else { None }
    }

    /// The enum of an integer, or of the members of a set.
    pub fn members(&self) -> Members {
        match &self.shape {
            Shape::Int(members) => *members,
            Shape::Set(member) => member.members(),
            _ => Members::Unknown,
        }
    }

    /// Whether it is a Boolean that cannot be absent.
    pub fn is_boolean(&self) -> bool {
        self.shape == Shape::Bool && !self.optional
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
            Shape::Int(Members::Enum(name)) => Some(*name),
            _ => self.element()?.value_enum(),
        }
    }

    /// Replaces what stands inside its arrays, tuples and records, or itself if it is none of them.
    pub fn map_leaves(&self, change: &dyn Fn(&Type) -> Type) -> Type {
        match &self.shape {
            Shape::Array(axes, element) => Type::array(axes.clone(), element.map_leaves(change)),
            Shape::Fields(all) => {
                Type::fields(all.iter().map(|it| (it.0, it.1.map_leaves(change))))
            }
            _ => change(self),
        }
    }

    /// Replaces what its integers and indices stand for, at any depth.
    pub fn map_members(&self, change: &dyn Fn(Members) -> Members) -> Type {
        let inner = |part: &Type| part.map_members(change);
        let shape = match &self.shape {
            Shape::Int(members) => Shape::Int(change(*members)),
            Shape::Set(member) => Shape::Set(Arc::new(inner(member))),
            Shape::Array(axes, element) => {
                let axes = axes.as_ref().map(|axes| axes.iter().copied().map(change).collect());
                Shape::Array(axes, Arc::new(inner(element)))
            }
            Shape::Fields(all) => {
                Shape::Fields(all.iter().map(|it| (it.0, inner(&it.1))).collect())
            }
            other => other.clone(),
        };
        Type { shape, ..*self }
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
            (Shape::Unknown | Shape::Generic { .. }, _) | (_, Shape::Unknown) => true,
            (Shape::Array(_, element), Shape::Array(_, wanted_element)) => {
                !self.differs_in_rank(wanted) && element.fits(wanted_element)
            }
            (Shape::Set(member), Shape::Array(_, element)) => {
                matches!(wanted.rank(), None | Some(1)) && member.fits(element)
            }
            (Shape::Fields(fields), Shape::Fields(wanted)) => {
                fields.len() == wanted.len()
                    && fields.iter().zip(&**wanted).all(|(a, b)| a.0 == b.0 && a.1.fits(&b.1))
            }
            _ if self.var && !wanted.var => false,
            (_, Shape::Generic { name, .. }) => {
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

    pub fn differs_in_rank(&self, other: &Type) -> bool {
        self.rank().zip(other.rank()).is_some_and(|(a, b)| a != b)
    }

    /// Whether `wanted` asks for an enum where this certainly has a number or another enum.
    pub fn misses_enum_of(&self, wanted: &Type) -> bool {
        match (&self.shape, &wanted.shape) {
            (Shape::Bool | Shape::Int(Members::Integers), Shape::Int(Members::Enum(_))) => true,
            (Shape::Int(found), Shape::Int(wanted)) => found.differs_from(*wanted),
            (Shape::Array(Some(axes), _), Shape::Array(Some(wanted), _))
                if axes.iter().zip(&**wanted).any(|(a, b)| a.differs_from(*b)) =>
            {
                true
            }
            _ => self.parts().zip(wanted.parts()).any(|(a, b)| a.misses_enum_of(b)),
        }
    }

    /// Whether the two hold members of different enums.
    pub fn mixes_enums_with(&self, other: &Type) -> bool {
        self.value_enum().zip(other.value_enum()).is_some_and(|(a, b)| a != b)
    }

    /// The type of something that is either of the two, unless they cannot be mixed.
    pub fn join(&self, other: &Type) -> Option<Type> {
        let shape = match (&self.shape, &other.shape) {
            (same, shape) if same == shape => shape.clone(),
            (Shape::Unknown, shape) | (shape, Shape::Unknown) => shape.clone(),
            (Shape::Int(a), Shape::Int(b)) => Shape::Int(a.join(*b)),
            (Shape::Set(a), Shape::Set(b)) => Shape::Set(Arc::new(a.join(b)?)),
            _ if self.differs_in_rank(other) => return None,
            (Shape::Array(_, a), Shape::Array(_, b) | Shape::Set(b))
            | (Shape::Set(a), Shape::Array(_, b)) => {
                return Some(Type::array_of(self.rank().or(other.rank()), a.join(b)?));
            }
            (Shape::Fields(a), Shape::Fields(b)) if a.len() == b.len() => {
                let both = a
                    .iter()
                    .zip(&**b)
                    .map(|(a, b)| if a.0 == b.0 { Some((a.0, a.1.join(&b.1)?)) } else { None });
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
        let narrower = if self.fits(&other) && !other.contains(Type::is_unknown) {
            &self
        } else if other.fits(&self) && !self.contains(Type::is_unknown) {
            &other
        } else {
            return Type::UNKNOWN;
        };
        match self.value_enum() == other.value_enum() {
            true => narrower.clone(),
            false => narrower.map_members(&|_| Members::Unknown),
        }
    }
}

impl fmt::Display for Members {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Members::Enum(name) => f.write_str(name),
            _ => f.write_str("int"),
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
            Shape::Int(members) => members.fmt(f),
            Shape::Generic { name, .. } => f.write_str(name),
            Shape::Float => f.write_str("float"),
            Shape::String => f.write_str("string"),
            Shape::Annotation => f.write_str("ann"),
            Shape::Set(member) => write!(f, "set of {member}"),
            Shape::Array(None, element) => write!(f, "array[...] of {element}"),
            Shape::Array(Some(axes), element) => {
                write!(f, "array[{}] of {element}", axes.iter().format(", "))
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
