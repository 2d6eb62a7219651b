//! The `ternsat` command.

#[global_allocator]
static ALLOCATOR: ternsat::__Allocator = ternsat::__Allocator;

fn main() -> std::process::ExitCode {
    ternsat::__main()
}
