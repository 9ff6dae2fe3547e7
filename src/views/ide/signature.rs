//! The signatures of the call that the cursor is in.

use super::Source;
use super::source::nesting;
use crate::base::FileId;
use crate::language::library;
use crate::language::syntax::ast::Name;
use crate::language::syntax::{self, Token};

#[derive(Debug)]
pub(crate) struct CallHelp {
    pub signatures: Vec<Signature>,
    /// The first signature that has a parameter for the argument.
    pub signature: usize,
    pub argument: usize,
}

#[derive(Debug)]
pub(crate) struct Signature {
    pub label: String,
    /// Parts of the label.
    pub parameters: Vec<String>,
    pub summary: Option<String>,
}

impl Source<'_> {
    pub fn call_help(self, offset: usize) -> Option<CallHelp> {
        let (callee, argument) = self.open_call(offset)?;
        let own = self.model.functions(callee.text).map(|(id, function)| {
            let item = self.model.item(id);
            Signature::new(self.signature(item, function), self.documentation(item))
        });
        let provided = library::lookup(&callee.text).into_iter().flat_map(|entry| {
            entry
                .signatures()
                .into_iter()
                .map(move |it| Signature::new(it, Some(entry.summary().into())))
        });
        let signatures: Vec<_> = own.chain(provided).collect();
        let signature = signatures.iter().position(|it| argument < it.parameters.len());
        let signature = signature.or((!signatures.is_empty()).then_some(0))?;
        Some(CallHelp { signatures, signature, argument })
    }

    /// The innermost call that is open at `offset`, and the number of its arguments before there.
    fn open_call(self, offset: usize) -> Option<(Name, usize)> {
        let tokens = self.tokens_before(offset);
        let (mut depth, mut commas) = (0, 0);
        for pair in tokens.windows(2).rev() {
            match (pair[0].token, pair[1].token) {
                (_, token) if token.closes() => depth += 1,
                (_, token) if depth > 0 => depth -= usize::from(token.closer().is_some()),
                (_, Token::Comma) => commas += 1,
                (Token::Identifier, Token::OpenRound) => {
                    return Some((self.name(pair[0])?, commas));
                }
                // The generators or the body of a `forall` are not arguments.
                (Token::CloseRound, Token::OpenRound) | (_, Token::Semicolon) => return None,
                (_, token) if token.closer().is_some() => commas = 0,
                _ => {}
            }
        }
        None
    }
}

impl Signature {
    /// The parameters are those in the last brackets of `label`.
    fn new(label: String, summary: Option<String>) -> Signature {
        let (mut parameters, mut depth, mut start) = (Vec::new(), 0, 0);
        for lexeme in syntax::tokens(FileId::MODEL, &label) {
            let range = lexeme.span.range();
            if depth == 0 {
                parameters.clear();
                start = range.end;
            } else if depth == 1 && (lexeme.token == Token::Comma || lexeme.token.closes()) {
                parameters.push(label[start..range.start].trim().to_owned());
                start = range.end;
            }
            depth += nesting(lexeme.token);
        }
        parameters.retain(|parameter| !parameter.is_empty());
        Signature { label, parameters, summary }
    }
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;

    fn active(call: &str) -> Option<String> {
        let marked = format!("test t(array[int, int] of int: a, int: b) = true; constraint {call}");
        let help = at_cursor(&marked, |source, offset| source.call_help(offset))?;
        help.signatures[help.signature].parameters.get(help.argument).cloned()
    }

    #[test]
    fn finds_the_parameter_of_an_unfinished_call() {
        assert_eq!(active("t($0").unwrap(), "array[int, int] of int: a");
        assert_eq!(active("t([1, 2, $0").unwrap(), "array[int, int] of int: a");
        assert_eq!(active("t([abs(1), 2], (1 + $0").unwrap(), "int: b");
        assert_eq!(active("pow(2, $0);").unwrap(), "var int: y");
        assert_eq!(active("t(1, 2)$0;"), None);
        assert_eq!(active("t(sum(i in 1..2)($0"), None);
    }
}
