//! Tests that run the real `symtui` program.

mod commands;
mod files;
mod lsp;
mod support;
