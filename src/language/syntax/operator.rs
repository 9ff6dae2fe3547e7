//! The operators, with their spelling and precedence.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Not,
    Plus,
    Minus,
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Not => "not",
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Equivalent,
    Implies,
    ImpliedBy,
    Or,
    Xor,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    WeakEqual,
    WeakNotEqual,
    In,
    Subset,
    Superset,
    Union,
    Diff,
    SymDiff,
    Intersect,
    Add,
    Subtract,
    WeakAdd,
    WeakSubtract,
    Multiply,
    /// `/`, on floats.
    Divide,
    /// `div`, on integers.
    Div,
    Mod,
    WeakMultiply,
    WeakDivide,
    WeakDiv,
    Power,
    Concat,
    Default,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Membership,
    Union,
    Intersect,
    Range,
    Sum,
    Product,
    Power,
    Prefix,
    Concat,
    Default,
    Backticks,
}

impl Precedence {
    /// Whether two such operators may follow each other without brackets.
    pub fn chains(self) -> bool {
        !matches!(self, Precedence::Comparison | Precedence::Membership | Precedence::Range)
    }
}

impl BinaryOp {
    pub fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Equivalent => Precedence::Equivalence,
            Implies | ImpliedBy => Precedence::Implication,
            Or | Xor => Precedence::Disjunction,
            And => Precedence::Conjunction,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | WeakEqual
            | WeakNotEqual => Precedence::Comparison,
            In | Subset | Superset => Precedence::Membership,
            Union | Diff | SymDiff => Precedence::Union,
            Intersect => Precedence::Intersect,
            Add | Subtract | WeakAdd | WeakSubtract => Precedence::Sum,
            Multiply | Divide | Div | Mod | WeakMultiply | WeakDivide | WeakDiv => {
                Precedence::Product
            }
            Power => Precedence::Power,
            Concat => Precedence::Concat,
            Default => Precedence::Default,
        }
    }

    /// The usual spelling, which is also the name of a function that overloads it.
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Equivalent => "<->",
            BinaryOp::Implies => "->",
            BinaryOp::ImpliedBy => "<-",
            BinaryOp::Or => "\\/",
            BinaryOp::Xor => "xor",
            BinaryOp::And => "/\\",
            BinaryOp::Equal => "=",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
            BinaryOp::WeakEqual => "~=",
            BinaryOp::WeakNotEqual => "~!=",
            BinaryOp::In => "in",
            BinaryOp::Subset => "subset",
            BinaryOp::Superset => "superset",
            BinaryOp::Union => "union",
            BinaryOp::Diff => "diff",
            BinaryOp::SymDiff => "symdiff",
            BinaryOp::Intersect => "intersect",
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::WeakAdd => "~+",
            BinaryOp::WeakSubtract => "~-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Div => "div",
            BinaryOp::Mod => "mod",
            BinaryOp::WeakMultiply => "~*",
            BinaryOp::WeakDivide => "~/",
            BinaryOp::WeakDiv => "~div",
            BinaryOp::Power => "^",
            BinaryOp::Concat => "++",
            BinaryOp::Default => "default",
        }
    }
}

/// Whether a function of this name overloads an operator.
pub(crate) fn is_operator(name: &str) -> bool {
    const WORDS: &str = "not xor in subset superset union diff symdiff intersect div mod default";
    WORDS.split(' ').any(|word| word == name)
        || name.starts_with(|first: char| first.is_ascii_punctuation() && first != '_')
}
