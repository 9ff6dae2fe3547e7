//! From text to a tree with spans. Parsing returns a tree and errors, and never fails.

pub(crate) mod ast;
mod build;
mod earlier;
mod json;
mod json_forms;
mod lexer;
mod message;
mod operator;
mod parser;
mod recover;
mod spans;
#[cfg(test)]
mod tests;
mod token;
mod walk;
pub(crate) mod write;

pub(crate) use earlier::EarlierItems;
pub(crate) use json::parse_json;
pub(crate) use json_forms::{JsonForm, json_as_minizinc};
pub(crate) use lexer::{quote_identifier, tokens};
pub(crate) use operator::is_operator;
pub(crate) use parser::{Parse, parse, parse_expression, reparse};
pub(crate) use token::{Lexeme, Literal, Token};
