//! Tests that run the real `symtui` program.

mod lsp;
