//! The `ternsat` command.

fn main() -> std::process::ExitCode {
    ternsat::__main()
}
