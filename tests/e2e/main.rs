//! Tests that run the real `symtui` program.

mod browser;
mod commands;
mod docs;
mod files;
mod lsp;
mod support;
