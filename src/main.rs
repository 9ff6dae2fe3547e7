//! The `symtui` command.

fn main() -> std::process::ExitCode {
    symtui::cli::run()
}
