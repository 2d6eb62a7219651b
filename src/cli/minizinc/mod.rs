//! `ternsat minizinc`.

mod driver;
mod install;
mod statistics;

use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat minizinc install --dir solvers")]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write the solver configuration and library, so that `minizinc --solver ternsat` works
    Install(install::Args),
    /// Solve FlatZinc with the standard flags. This is what MiniZinc calls
    Run(driver::Args),
}

pub(super) fn run(args: &Args) -> Result<u8> {
    match &args.action {
        Action::Install(args) => install::run(args).map(|()| 0),
        Action::Run(args) => driver::run(args),
    }
}
