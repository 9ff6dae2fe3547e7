//! What stands in brackets: tuples, records, sets, arrays, comprehensions and indices.

use super::{Argument, Builder, Operand};
use crate::base::Span;
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Lexeme, Token};

/// `value` or `key: value`, separated by commas.
#[derive(Default)]
pub(in crate::language::syntax) struct Elements {
    keys: Vec<Expr>,
    values: Vec<Expr>,
}

impl Elements {
    pub fn with(mut self, key: Option<Operand>, value: Operand) -> Elements {
        self.keys.extend(key.map(|key| key.expr));
        self.values.push(value.expr);
        self
    }
}

/// What stands before one `,`, `:` or `|` of a matrix.
pub(in crate::language::syntax) struct Cell {
    value: Option<Expr>,
    end: Lexeme,
}

impl Cell {
    pub fn new(value: Option<Operand>, end: Lexeme) -> Cell {
        Cell { value: value.map(|it| it.expr), end }
    }
}

impl Builder<'_> {
    fn without_keys(&self, elements: Elements) -> Vec<Expr> {
        if let Some(key) = elements.keys.first() {
            self.reject(key.span, "expected `,` after this, found `:`");
        }
        elements.values
    }

    pub fn round(
        &self,
        open: Lexeme,
        Elements { keys, mut values }: Elements,
        close: Lexeme,
        last_comma: Option<Lexeme>,
    ) -> Operand {
        let span = open.span.to(close.span);
        if keys.is_empty() {
            return match (values.len(), last_comma) {
                (1, None) => Operand { expr: values.remove(0), span },
                _ => self.node(ExprKind::Tuple(values.into()), span),
            };
        }
        let names: Vec<_> = keys.iter().filter_map(Expr::as_name).collect();
        if names.len() != values.len() {
            return self.reject(span, "each field of a record needs a name, as in `(a: 1, b: 2)`");
        }
        self.node(ExprKind::Record(names.into_iter().zip(values).collect()), span)
    }

    pub fn collection(&self, elements: Elements, open: Lexeme, close: Lexeme) -> Operand {
        let span = open.span.to(close.span);
        if open.token == Token::OpenCurly {
            return self.node(ExprKind::Set(self.without_keys(elements).into()), span);
        }
        let Elements { keys: indices, values: elements } = elements;
        match &indices[..] {
            [] => return self.node(ExprKind::Array(elements.into()), span),
            [first] if first.span < elements[0].span => {}
            all if all.len() == elements.len() => {}
            _ => return self.reject(span, "give an index to every element, or to the first alone"),
        }
        self.node(ExprKind::IndexedArray(Box::new(IndexedArray { indices, elements })), span)
    }

    pub fn comprehension(
        &self,
        open: Lexeme,
        Elements { mut keys, mut values }: Elements,
        generators: Vec<Box<Argument>>,
        close: Lexeme,
    ) -> Operand {
        let span = open.span.to(close.span);
        let is_set = open.token == Token::OpenCurly;
        if values.len() > 1 || (is_set && !keys.is_empty()) {
            let message = "expected one expression before `|`; a matrix is written `[| ... |]`";
            return self.reject(span, message);
        }
        let generators = self.generators(generators, span);
        let it = Comprehension { is_set, index: keys.pop(), body: values.remove(0), generators };
        self.node(ExprKind::Comprehension(Box::new(it)), span)
    }

    pub fn index(&self, array: Operand, indices: Elements, close: Lexeme) -> Operand {
        let span = array.span.to(close.span);
        let index = Index { array: array.expr, indices: self.without_keys(indices) };
        self.node(ExprKind::Index(Box::new(index)), span)
    }

    pub fn matrix(
        &self,
        open: Lexeme,
        mut cells: Vec<Cell>,
        last: Option<Operand>,
        close: Lexeme,
    ) -> Operand {
        cells.push(Cell::new(last, close));
        let is_cube = cells[0].value.is_none() && cells[0].end.token == Token::Bar;
        let mut reader = MatrixReader::default();
        let read = if is_cube { reader.cube(cells) } else { reader.table(cells) };
        match read {
            Ok(lengths) => {
                let MatrixReader { elements, row_indices, column_indices, .. } = reader;
                let matrix = Matrix { lengths, elements, row_indices, column_indices };
                self.node(ExprKind::Matrix(Box::new(matrix)), open.span.to(close.span))
            }
            Err((span, message)) => self.reject(span, message),
        }
    }
}

type Read<T> = Result<T, (Span, String)>;

#[derive(Default)]
struct MatrixReader {
    elements: Vec<Expr>,
    row_indices: Vec<Expr>,
    column_indices: Vec<Expr>,
    rows: usize,
    width: usize,
}

impl MatrixReader {
    /// Reads two dimensions, and returns their lengths.
    fn table(&mut self, cells: Vec<Cell>) -> Read<Vec<usize>> {
        let mut keys = Vec::new();
        for Cell { value, end } in cells {
            match (value, end.token) {
                (Some(key), Token::Colon) => keys.push(key),
                (Some(value), Token::Comma) => self.elements.push(value),
                (None, Token::Colon | Token::Comma) => return Err(missing_element(end)),
                (None, _) if self.elements.is_empty() && self.column_indices.is_empty() => {
                    self.width = keys.len();
                    self.column_indices = std::mem::take(&mut keys);
                }
                (last, _) => {
                    self.elements.extend(last);
                    self.end_row(end.span)?;
                    self.row_indices.append(&mut keys);
                    if ![0, self.rows].contains(&self.row_indices.len()) {
                        return Err((end.span, "give one index to every row, or to none".into()));
                    }
                }
            }
        }
        Ok(vec![self.rows, self.width])
    }

    /// Reads `|a, b|c, d|, |e, f|g, h|`, and returns the three lengths.
    fn cube(&mut self, cells: Vec<Cell>) -> Read<Vec<usize>> {
        let (mut layers, mut height) = (0, 0);
        let mut row_is_open = false;
        for Cell { value, end } in cells {
            let ends_layer = value.is_none() && !row_is_open && end.token != Token::Bar;
            row_is_open = value.is_some() && end.token == Token::Comma;
            self.elements.extend(value);
            if end.token == Token::Colon {
                return Err((end.span, "an array of three dimensions takes no indices".into()));
            } else if !row_is_open {
                self.end_row(end.span)?;
            }
            if (ends_layer || end.token == Token::CloseMatrix) && self.rows > layers * height {
                layers += 1;
                height = if layers == 1 { self.rows } else { height };
                if self.rows != layers * height {
                    return Err((end.span, format!("every layer needs {height} rows")));
                }
            }
        }
        Ok(vec![layers, height, self.width])
    }

    fn end_row(&mut self, end: Span) -> Read<()> {
        let row = &self.elements[self.rows * self.width..];
        let Some(first) = row.first() else { return Ok(()) };
        if self.width != 0 && row.len() != self.width {
            let message = format!("this row has length {}, not {}", row.len(), self.width);
            return Err((first.span.to(end), message));
        }
        self.width = row.len();
        self.rows += 1;
        Ok(())
    }
}

fn missing_element(before: Lexeme) -> (Span, String) {
    (before.span, "expected an expression before this".into())
}
