//! Enums: their members, their constructors and the names of their values.

use std::sync::Arc;

use ustr::Ustr;

use super::names::Slot;
use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Tag, Value};
use crate::base::{FileId, IntSet};
use crate::language::ground::{Enum, Notation};
use crate::language::model::SymbolKind;
use crate::language::syntax::ast::{BinaryOp, EnumPart, Expr};
use crate::language::syntax::{Lexeme, Token, quote_identifier, tokens};

#[derive(Debug)]
pub(super) struct EnumType {
    pub name: Ustr,
    from_data: bool,
    size: i64,
    /// Each with the number of members before it.
    parts: Arc<[(i64, MemberRun)]>,
    notation: Option<Notation>,
}

#[derive(Debug)]
enum MemberRun {
    Named(Vec<Ustr>),
    Constructed(Ustr, Arc<IntSet>, Tag),
    Anonymous(u64),
}

impl MemberRun {
    fn len(&self) -> u64 {
        match self {
            MemberRun::Named(names) => names.len() as u64,
            MemberRun::Constructed(_, members, _) => members.len(),
            MemberRun::Anonymous(count) => *count,
        }
    }
}

impl<'m> Evaluator<'m> {
    /// The set of all the members, each of which gets its value.
    pub fn define_enum(&mut self, name: Ustr, definition: &'m Expr, from_data: bool) -> Res<Value> {
        let (mut parts, mut size) = (Vec::new(), 0);
        for written in definition.enum_parts() {
            let part = self.enum_part(written)?;
            let before = size;
            size = part.len().saturating_add(size as u64).min(i64::MAX as u64) as i64;
            self.at = definition.span;
            self.check_length(size as usize)?;
            parts.push((before, part));
        }
        let tag = Tag::of_enum(self.enums.len());
        self.enums.push(EnumType { name, from_data, size, parts: parts.into(), notation: None });
        self.bind_members(tag);
        Ok(Value::set(IntSet::range(1, size), tag))
    }

    /// Gives each named member of the enum with this tag its value.
    pub(super) fn bind_members(&mut self, tag: Tag) {
        let Some(ty) = tag.enum_position().map(|position| &self.enums[position]) else { return };
        for (before, part) in ty.parts.iter() {
            let MemberRun::Named(members) = part else { continue };
            for (member, value) in members.iter().zip(before + 1..) {
                if self
                    .model
                    .symbol(*member)
                    .is_some_and(|it| self.model.enum_behind(it) == Some(ty.name))
                {
                    self.globals.insert(*member, Slot::Ready(Value::Int(value, tag)));
                }
            }
        }
    }

    fn enum_part(&mut self, written: EnumPart<'m>) -> Res<MemberRun> {
        let (constructor, argument) = match written {
            EnumPart::Members(names) => {
                return Ok(MemberRun::Named(names.iter().map(|name| name.text).collect()));
            }
            EnumPart::Constructor(name, set) => (Some(name.text), set),
            EnumPart::AnonymousOver(it) | EnumPart::Anonymous(it) | EnumPart::Other(it) => {
                (None, it)
            }
        };
        match (constructor, self.eval(argument)?) {
            (Some(name), Value::Set(members, tag)) => {
                Ok(MemberRun::Constructed(name, members, tag))
            }
            (None, Value::Set(members, _)) => Ok(MemberRun::Anonymous(members.len())),
            (None, Value::Int(count, _)) => Ok(MemberRun::Anonymous(count.max(0) as u64)),
            (None, Value::Array(names)) => Ok(MemberRun::Anonymous(names.cells.len() as u64)),
            _ => Err(Fault::Mismatch),
        }
    }

    /// The least and the greatest value with this tag.
    pub fn bounds_of_type(&self, tag: Tag) -> (i64, i64) {
        match tag.enum_position() {
            Some(position) => (1, self.enums[position].size),
            None if tag == Tag::BOOL => (0, 1),
            None => (i64::MIN, i64::MAX),
        }
    }

    pub fn notation(&mut self, tag: Tag) -> Res<Notation> {
        let Some(position) = tag.enum_position() else {
            return Ok(if tag == Tag::BOOL { Notation::Bool } else { Notation::Int });
        };
        let ty = &self.enums[position];
        if let Some(notation) = &ty.notation {
            return Ok(notation.clone());
        }
        let (name, parts) = (quote_identifier(&ty.name).into_owned(), ty.parts.clone());
        let named_in_model =
            !ty.from_data && parts.iter().all(|it| matches!(it.1, MemberRun::Named(_)));
        let mut members = Vec::new();
        for (before, part) in parts.iter() {
            let inner = match part {
                MemberRun::Constructed(_, _, tag) => self.notation(*tag)?,
                _ => Notation::Int,
            };
            for offset in 0..part.len() as usize {
                let member = match part {
                    MemberRun::Named(names) => quote_identifier(&names[offset]).into_owned(),
                    MemberRun::Constructed(constructor, set, _) => {
                        let argument = inner.show(set.nth(offset).unwrap_or_default());
                        format!("{}({argument})", quote_identifier(constructor))
                    }
                    MemberRun::Anonymous(_) => {
                        format!("to_enum({name},{})", before + 1 + offset as i64)
                    }
                };
                self.spend(member.len())?;
                members.push(member);
            }
        }
        let notation = Notation::Enum(Arc::new(Enum { name, members, named_in_model }));
        self.enums[position].notation = Some(notation.clone());
        Ok(notation)
    }

    /// A regular expression with a number for each member that it names. Members from the data keep
    /// their names, since no guard would notice that they had changed places.
    pub fn with_members_as_numbers(&mut self, pattern: &str) -> Res<String> {
        let mut edited = pattern.to_owned();
        let words: Vec<Lexeme> = tokens(FileId::MODEL, pattern).collect();
        for word in words.iter().rev().filter(|word| word.token == Token::Identifier) {
            // A string is not among the names that an item is known to use.
            self.entangle();
            let symbol = self.model.symbol(pattern[word.span.range()].trim_matches('\'').into());
            let member = symbol.filter(|it| {
                it.kind == SymbolKind::EnumMember && it.definition.is_some_and(|it| !it.from_data)
            });
            if let Some(member) = member {
                let value = self.global(member.name.text, self.at)?;
                edited.replace_range(word.span.range(), &format!(" {} ", self.par_int(&value)?));
            }
        }
        Ok(edited)
    }

    /// `name(argument)` or `name^-1(argument)`. Without an argument, the set of all that it makes.
    pub fn construct(&mut self, name: Ustr, argument: Option<&Value>, inverse: bool) -> Res<Value> {
        let unknown = || self.invalid(format!("`{name}` is not a constructor of an enum"));
        let symbol = self.model.constructor(name).ok_or_else(unknown)?;
        let tag = self.owner(symbol, self.at)?.value_type().tag;
        let parts = &self.enums[tag.enum_position().ok_or(Fault::Mismatch)?].parts;
        let found = parts.iter().find_map(|(before, part)| match part {
            MemberRun::Constructed(it, set, tag) if *it == name => {
                Some((*before, set.clone(), *tag))
            }
            _ => None,
        });
        let (before, inner, inner_tag) = found.ok_or(Fault::Mismatch)?;
        let outer = IntSet::range(before + 1, before + inner.len() as i64);
        let (from, to, tag) =
            if inverse { (&outer, &*inner, inner_tag) } else { (&*inner, &outer, tag) };
        let Some(argument) = argument else { return Ok(Value::set(to.clone(), tag)) };
        self.map_cells(argument, |this, argument| {
            this.lifted(argument, |this, argument| this.renumber(argument, from, to, tag))
        })
    }

    /// Takes the members of `from` to those of `to`, in order.
    fn renumber(&mut self, value: &Value, from: &IntSet, to: &IntSet, tag: Tag) -> Res<Value> {
        if let Value::Set(members, own) = value
            && !members.is_finite()
        {
            return self.renumber(&Value::set(members.intersect(from), *own), from, to, tag);
        }
        if value.value_type().base == Base::Set {
            let members = self.as_array(value)?;
            let each = members.cells.iter().map(|member| {
                self.lifted(member, |this, member| this.renumber(member, from, to, tag))
            });
            let images: Vec<Value> = each.collect::<Res<_>>()?;
            let set = self.set_of(&images)?;
            return self.coerce(&set, ValueType::par(Base::Set, tag));
        }
        if let Some(value) = value.as_int() {
            let image = from.position(value).and_then(|position| to.nth(position));
            let outside = || self.undefined("this value is not one that the constructor takes");
            return image.map(|image| Value::member(image, tag)).ok_or_else(outside);
        }
        let term = self.term(value)?;
        let inside = self.terms.in_set(term, from);
        self.require(inside);
        let value_type = ValueType::par(Base::Int, tag);
        let (least, image_of_least) = (from.min().unwrap_or(0), to.min().unwrap_or(0));
        if from.is_range() && to.is_range() {
            let shift = self.on_ints(BinaryOp::Subtract, image_of_least, least)?;
            return Ok(Value::Var(self.terms.weighted_sum([(1, term)], shift), value_type.var()));
        }
        self.reserve(from.len() as usize)?;
        let mut parts = Vec::new();
        for (member, image) in from.iter().zip(to.iter()) {
            parts.push((image, self.terms.in_set(term, &IntSet::single(member))));
        }
        Ok(Value::Var(self.terms.weighted_sum(parts, 0), value_type.var()))
    }
}
