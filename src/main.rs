//! The `symtui` command.

fn main() {}
