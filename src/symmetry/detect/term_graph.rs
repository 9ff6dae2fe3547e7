//! The coloured graph of a ground model's terms.
//!
//! Its first vertices are the variables, and the next ones the values of the sorts that are not
//! pinned. A term is a vertex, coloured by its operator, its height and its constant arguments,
//! and joined to its other arguments by edges that carry their roles. A run of one-argument terms
//! is one vertex, and a constraint that treats two variables alike is one edge.
//!
//! In `x + y + 2 * z = 9`, the sum is joined to `x` and `y` by edges with the label 1, and to `z`
//! by one with the label 2. So the only automorphism swaps `x` and `y`. Normal forms and the graph
//! follow Lecoutre and Tabary, §3.1 to §3.3.

use rustc_hash::FxHashMap;

use super::sorts::{SortId, Sorts};
use crate::algebra::graph::{Graph, GraphBuilder};
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{Arg, Kind, Op, SetId, TermId, Terms, VarId};

/// What a colour or an edge's label stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Variable {
        kind: Kind,
        domain: Option<SetId>,
        notation: Option<usize>,
    },
    /// A variable that stays where it is.
    Held(VarId),
    /// A value, with its number if it must keep it.
    Value(Option<i64>),
    Set,
    /// A cell of an array whose indices can be relabelled.
    Cell,
    Term(Op, u32),
    Constraint(u32),
    Objective(u32),
    /// An earlier mark, with one more constant argument.
    With(u32, Arg),
    /// The first mark is of a term whose only open argument, in this role, has the second.
    Over(u32, i64, u32),
    Role(i64),
    /// In this role stands the set of the neighbouring value alone.
    OnlyMember(i64),
    Axis(usize),
    Content,
}

/// What is known of a term before its vertex is made.
#[derive(Clone, Copy, Default)]
struct Outline {
    colour: u32,
    /// 0 for a term that no mapping changes.
    height: u32,
    /// How often it is an argument.
    uses: u32,
    is_constraint: bool,
    is_objective: bool,
    /// The term at the bottom of its run, whose arguments are the vertex's neighbours.
    bottom: u32,
    /// Whether it is part of its parent's vertex.
    is_absorbed: bool,
    vertex: u32,
}

struct Builder<'a> {
    terms: &'a Terms,
    sorts: &'a Sorts,
    graph: GraphBuilder,
    marks: FxHashMap<Mark, u32>,
    outlines: Vec<Outline>,
    sets: FxHashMap<(SortId, SetId), u32>,
}

/// `live` lists the terms that matter, children first.
pub(super) fn build(
    model: &GroundModel,
    live: &[TermId],
    sorts: &Sorts,
    stop: &Stop,
) -> Result<Graph, Stopped> {
    stop.check()?;
    let terms = &model.terms;
    let mut builder = Builder {
        terms,
        sorts,
        graph: GraphBuilder::default(),
        marks: FxHashMap::default(),
        outlines: vec![Outline::default(); terms.len()],
        sets: FxHashMap::default(),
    };
    for (count, child) in live.iter().flat_map(|&term| terms.children(term)).enumerate() {
        stop.check_at(count)?;
        builder.outlines[child.index()].uses += 1;
    }
    for constraint in &model.constraints {
        builder.outlines[constraint.term.index()].is_constraint = true;
    }
    if let Some(objective) = model.objective {
        builder.outlines[objective.term.index()].is_objective = true;
    }
    stop.check()?;
    builder.add_variables_and_values(model);
    for batch in live.chunks(4096) {
        stop.check()?;
        batch.iter().for_each(|&term| builder.outline(term));
    }
    for batch in live.chunks(4096) {
        stop.check()?;
        batch.iter().for_each(|&term| builder.add_term(term));
    }
    Ok(builder.graph.build())
}

impl Builder<'_> {
    fn mark(&mut self, mark: Mark) -> u32 {
        let next = self.marks.len() as u32;
        *self.marks.entry(mark).or_insert(next)
    }

    fn marked_if_root(&mut self, term: TermId, colour: u32) -> u32 {
        let Outline { is_constraint, is_objective, .. } = self.outlines[term.index()];
        let colour = if is_constraint { self.mark(Mark::Constraint(colour)) } else { colour };
        if is_objective { self.mark(Mark::Objective(colour)) } else { colour }
    }

    fn add_vertex(&mut self, mark: Mark) -> u32 {
        let colour = self.mark(mark);
        self.graph.add_vertex(colour)
    }

    fn add_edge(&mut self, a: u32, b: u32, mark: Mark) {
        let label = self.mark(mark);
        self.graph.add_edge(a, b, label);
    }

    fn add_variables_and_values(&mut self, model: &GroundModel) {
        let (terms, sorts) = (self.terms, self.sorts);
        let notations = model.notation_classes();
        for variable in terms.variables() {
            let (term, is_local) =
                (terms.term_of(variable), variable.index() >= model.declared_count());
            let Outline { uses, is_constraint, .. } = self.outlines[term.index()];
            let is_idle = is_local && uses == 0 && !is_constraint;
            let colour = self.mark(
                if is_idle || model.pinned[variable.index()] || terms.is_fixed(variable) {
                    Mark::Held(variable)
                } else {
                    let domain = sorts.of(term).is_none().then(|| terms.domain_id(variable));
                    Mark::Variable {
                        kind: terms.kind(term),
                        domain,
                        notation: notations.get(model.declaration_index(variable)).copied(),
                    }
                },
            );
            let colour = self.marked_if_root(term, colour);
            let outline = &mut self.outlines[term.index()];
            (outline.height, outline.vertex) = (1, self.graph.add_vertex(colour));
        }
        for sort in sorts.all() {
            for value in sort.values.iter() {
                self.add_vertex(Mark::Value((!sort.movable.contains(&value)).then_some(value)));
            }
        }
        for variable in terms.variables() {
            if let Some(sort) = sorts.of(terms.term_of(variable)) {
                let domain = self.set_vertex(sort, terms.domain_id(variable));
                self.add_edge(variable.0, domain, Mark::Set);
            }
        }
    }

    fn value_vertex(&self, sort: SortId, value: i64) -> u32 {
        let number = self.sorts.number(sort, value).expect("a sort has the values that it names");
        self.terms.variable_count() as u32 + number
    }

    fn set_vertex(&mut self, sort: SortId, set: SetId) -> u32 {
        if let Some(&vertex) = self.sets.get(&(sort, set)) {
            return vertex;
        }
        let (members, vertex) = (self.terms.members(set), self.add_vertex(Mark::Set));
        for member in members.iter() {
            self.add_edge(vertex, self.value_vertex(sort, member), Mark::Content);
        }
        self.sets.insert((sort, set), vertex);
        vertex
    }

    /// The vertex of an argument and the label of the edge to it, or `None` if it is part of the
    /// colour. A set of one value is that value's vertex.
    fn neighbour(&mut self, arg: Arg, constants: Option<SortId>) -> Option<(u32, Mark)> {
        let role = Mark::Role(arg.role);
        match (constants, self.terms.op(arg.term)) {
            (Some(sort), Op::Int(value)) => Some((self.value_vertex(sort, value), role)),
            (Some(sort), Op::Set(set)) => Some(match self.terms.members(set).only() {
                Some(value) => (self.value_vertex(sort, value), Mark::OnlyMember(arg.role)),
                None => (self.set_vertex(sort, set), role),
            }),
            _ => Some(self.outlines[arg.term.index()])
                .filter(|outline| outline.height > 0)
                .map(|outline| (outline.vertex, role)),
        }
    }

    fn outline(&mut self, term: TermId) {
        let (terms, args) = (self.terms, self.terms.args(term));
        let has_sort = self.sorts.of_constants(terms, term).is_some();
        let has_cells = !terms.axes(term).is_empty() && !self.sorts.of_axes(term).is_empty();
        let below = args.iter().map(|arg| self.outlines[arg.term.index()].height).max();
        let Some(below) = below.filter(|&below| below > 0 || has_sort || has_cells) else { return };
        let mut colour = self.mark(Mark::Term(terms.op(term), below));
        let (mut open, mut last_open) = (0, args[0]);
        for &arg in args {
            if has_cells || has_sort || self.outlines[arg.term.index()].height > 0 {
                (open, last_open) = (open + 1, arg);
            } else {
                colour = self.mark(Mark::With(colour, arg));
            }
        }
        let (child, mut bottom) = (self.outlines[last_open.term.index()], term.0);
        if open == 1 && !has_cells && child.uses == 1 && !terms.args(last_open.term).is_empty() {
            self.outlines[last_open.term.index()].is_absorbed = true;
            (colour, bottom) =
                (self.mark(Mark::Over(colour, last_open.role, child.colour)), child.bottom);
        }
        let colour = self.marked_if_root(term, colour);
        let outline = &mut self.outlines[term.index()];
        *outline = Outline { colour, height: below + 2, bottom, ..*outline };
    }

    fn add_term(&mut self, term: TermId) {
        let (terms, outline) = (self.terms, self.outlines[term.index()]);
        if outline.height <= 1 || outline.is_absorbed {
            return;
        }
        let bottom = TermId(outline.bottom);
        if let (0, Some([a, b])) = (outline.uses, self.like_variables(bottom)) {
            return self.graph.add_edge(a.0, b.0, outline.colour);
        }
        let vertex = self.graph.add_vertex(outline.colour);
        self.outlines[term.index()].vertex = vertex;
        let constants = self.sorts.of_constants(terms, bottom);
        if !terms.axes(bottom).is_empty() && !self.sorts.of_axes(bottom).is_empty() {
            return terms.args(bottom).iter().for_each(|&arg| self.add_cell(bottom, vertex, arg));
        }
        for &arg in terms.args(bottom) {
            if let Some((neighbour, label)) = self.neighbour(arg, constants) {
                self.add_edge(vertex, neighbour, label);
            }
        }
    }

    /// The arguments of `term`, if they are two variables in one role.
    fn like_variables(&self, term: TermId) -> Option<[VarId; 2]> {
        let &[a, b] = self.terms.args(term) else { return None };
        let pair = [self.terms.as_variable(a.term)?, self.terms.as_variable(b.term)?];
        (a.role == b.role).then_some(pair)
    }

    /// Joins an array to one of its entries, and to the values that index it there.
    fn add_cell(&mut self, array: TermId, vertex: u32, entry: Arg) {
        let content = Arg { role: 0, term: entry.term };
        let neighbour = self.neighbour(content, self.sorts.of(array));
        let plain = self.mark(Mark::Cell);
        let colour =
            if neighbour.is_some() { plain } else { self.mark(Mark::With(plain, content)) };
        let cell = self.graph.add_vertex(colour);
        if let Some((neighbour, label)) = neighbour {
            let label = self.mark(label);
            self.add_edge(cell, neighbour, Mark::Over(plain, 0, label));
        }
        let (mut rest, mut pinned_position) = (entry.role, 0);
        for (axis, &(low, high)) in self.terms.axes(array).iter().enumerate().rev() {
            let (len, offset) = (high - low + 1, rest % (high - low + 1));
            match self.sorts.of_axes(array)[axis] {
                Some(sort) => {
                    self.add_edge(cell, self.value_vertex(sort, low + offset), Mark::Axis(axis))
                }
                None => pinned_position = pinned_position * len + offset,
            }
            rest /= len;
        }
        self.add_edge(vertex, cell, Mark::Role(pinned_position));
    }
}
