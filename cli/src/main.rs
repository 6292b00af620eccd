//! The `regloom` command.

fn main() -> std::process::ExitCode {
    regloom_cli::main()
}
