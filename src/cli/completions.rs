//! `ternsat completions`.

use super::output::Output;
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ternsat completions bash > ternsat.bash")]
pub(super) struct Args {
    /// The shell
    #[arg(value_enum)]
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args, whole: &clap::Command) -> Result<()> {
    // The generators would offer the hidden verbs too.
    let verbs = whole.get_subcommands().filter(|verb| !verb.is_hide_set()).cloned();
    let (mut shown, mut script) =
        (clap::Command::new("ternsat").version(env!("CARGO_PKG_VERSION")).subcommands(verbs), Vec::new());
    clap_complete::generate(args.shell, &mut shown, "ternsat", &mut script);
    Output::open(None)?.finish(script)
}
