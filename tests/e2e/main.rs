//! Tests that run the real `symtui` program.

mod architecture;
mod browser;
mod classes;
mod commands;
mod compare;
mod docs;
mod explain;
mod files;
mod lsp;
mod minizinc_files;
mod release;
mod review;
mod solve;
mod stand_in;
mod support;
