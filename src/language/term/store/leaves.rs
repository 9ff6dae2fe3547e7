//! Constants and variables.

use super::{Bounds, Terms, UNBOUNDED};
use crate::base::IntSet;
use crate::language::term::{Kind, Op, SetId, ShapeId, TermId, VarId};

/// Constants.
impl Terms {
    pub fn int(&mut self, value: i64) -> TermId {
        let kind = if matches!(value, 0 | 1) { Kind::Bool } else { Kind::Int };
        self.intern(Op::Int(value), &mut [], kind, (value, value))
    }

    pub fn boolean(&self, value: bool) -> TermId {
        if value { TermId::TRUE } else { TermId::FALSE }
    }

    pub fn float(&mut self, value: f64) -> TermId {
        self.intern(Op::Float((value + 0.0).to_bits()), &mut [], Kind::Float, UNBOUNDED)
    }

    pub fn set(&mut self, members: &IntSet) -> TermId {
        let id = self.set_id(members);
        self.intern(Op::Set(id), &mut [], Kind::Set, bounds_of(members))
    }

    pub(in crate::language::term) fn set_id(&mut self, members: &IntSet) -> SetId {
        if self.sets.last() == Some(members) {
            return SetId(self.sets.len() as u32 - 1);
        }
        let known = self.sets.get_index_of(members);
        SetId(known.unwrap_or_else(|| self.sets.insert_full(members.clone()).0) as u32)
    }

    pub fn find_set(&self, members: &IntSet) -> Option<TermId> {
        self.find(Op::Set(SetId(self.sets.get_index_of(members)? as u32)), &[])
    }

    pub fn members(&self, set: SetId) -> &IntSet {
        &self.sets[set.0 as usize]
    }

    pub(in crate::language::term) fn shape_id(&mut self, shape: &[Bounds]) -> ShapeId {
        ShapeId(self.shapes.insert_full(shape.to_vec()).0 as u32)
    }

    pub fn shape(&self, shape: ShapeId) -> &[Bounds] {
        &self.shapes[shape.0 as usize]
    }

    pub fn as_int(&self, term: TermId) -> Option<i64> {
        if let Op::Int(value) = self.op(term) { Some(value) } else { None }
    }

    pub fn as_set(&self, term: TermId) -> Option<&IntSet> {
        if let Op::Set(set) = self.op(term) { Some(self.members(set)) } else { None }
    }

    pub fn as_variable(&self, term: TermId) -> Option<VarId> {
        if let Op::Var(variable) = self.op(term) { Some(variable) } else { None }
    }

    pub fn is_constant(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Int(_) | Op::Set(_) | Op::Float(_))
    }

    /// The values that an integer term can take, or the members that a set term can have.
    pub fn possible(&self, term: TermId) -> IntSet {
        match self.op(term) {
            Op::Var(variable) => self.domain(variable).clone(),
            Op::Set(set) => self.members(set).clone(),
            _ => IntSet::range(self.bounds(term).0, self.bounds(term).1),
        }
    }
}

/// Variables.
impl Terms {
    /// A new variable. The domain of a set variable holds its possible members, that of a float
    /// is not used, and that of any other must not be empty.
    pub fn new_variable(&mut self, kind: Kind, domain: &IntSet) -> VarId {
        let variable = VarId(self.variables.len() as u32);
        let term = self.push(Op::Var(variable), &[], kind, bounds_of(domain));
        let domain = self.set_id(domain);
        self.variables.push((term, domain));
        variable
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = VarId> + Clone + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    pub fn term_of(&self, variable: VarId) -> TermId {
        self.variables[variable.index()].0
    }

    pub fn kind_of(&self, variable: VarId) -> Kind {
        self.kind(self.term_of(variable))
    }

    pub fn domain_id(&self, variable: VarId) -> SetId {
        self.variables[variable.index()].1
    }

    pub fn domain(&self, variable: VarId) -> &IntSet {
        self.members(self.domain_id(variable))
    }

    /// Whether the variable's domain leaves it one value.
    pub fn is_fixed(&self, variable: VarId) -> bool {
        match self.kind_of(variable) {
            Kind::Set => self.domain(variable).is_empty(),
            Kind::Float => false,
            _ => self.domain(variable).only().is_some(),
        }
    }

    /// What stands for the variable in an expression: its value if it is fixed, or else itself.
    pub fn use_of(&mut self, variable: VarId) -> TermId {
        match (self.is_fixed(variable), self.domain(variable).only()) {
            (false, _) => self.term_of(variable),
            (true, Some(value)) => self.int(value),
            (true, None) => self.set(&IntSet::empty()),
        }
    }
}

fn bounds_of(values: &IntSet) -> Bounds {
    values.min().zip(values.max()).unwrap_or((1, 0))
}
