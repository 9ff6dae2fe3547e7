//! Tests that run the real `symtui` program.

mod browser;
mod classes;
mod commands;
mod docs;
mod files;
mod lsp;
mod support;
