//! A verb's help. `--help` fits a screen, `--help-all` explains every option, and both show a problem's options only
//! after that problem's name.

use std::ffi::OsString;

use clap::{Arg, Command, ValueEnum};

use super::problem::Kind;
use super::values::name_of;

/// The options that the short help explains, as far as a verb has them. It only names the others.
const USUAL: [&str; 20] = [
    "format",
    "each",
    "assume",
    "project",
    "expression",
    "output",
    "timeout",
    "samples",
    "expand",
    "proof",
    "vars",
    "witness",
    "encodings",
    "amos",
    "solvers",
    "seeds",
    "results",
    "report",
    "break-symmetry",
    "bound",
];
/// The short help has room for so many examples.
const MAX_EXAMPLES: usize = 3;
const EXAMPLES: &str = "Examples:\n";

/// Prints the help that these words ask for. False if it is not that of a verb with options, which is left to the parser.
pub(super) fn print(mut whole: Command, words: &[OsString]) -> bool {
    let words: Vec<&str> = words.iter().skip(1).filter_map(|word| word.to_str()).collect();
    let (is_full, words) = match words.strip_prefix(&["help"]) {
        Some(rest) => (true, rest),
        None => (words.contains(&"--help-all"), &words[..]),
    };
    let Some(verb) = words.first().and_then(|name| whole.find_subcommand_mut(name)) else { return false };
    if verb.has_subcommands() || verb.get_opts().next().is_none() {
        return false;
    }
    let name = format!("ternsat {}", verb.get_name());
    let takes_problems = verb.get_arguments().any(|arg| arg.get_long().is_some_and(Kind::is_option_of_some));
    let problem = words[1..].iter().find_map(|word| Kind::from_str(word, true).ok()).filter(|_| takes_problems);
    let verb = std::mem::take(verb).bin_name(&name).max_term_width(100).mut_args(|arg| match arg.get_long() {
        Some(long) if Kind::is_option_of_some(long) && !problem.is_some_and(|kind| kind.takes_option(long)) => {
            arg.hide(true)
        }
        _ => arg,
    });
    let problems = match problem {
        Some(kind) => Some(format!("Problem: {} {}", name_of(&kind), kind.summary())),
        None => takes_problems.then(|| {
            let names: Vec<String> = Kind::value_variants().iter().map(name_of).collect();
            format!("Problems (`{name} queens --help` explains one): {}", names.join(", "))
        }),
    };
    let after = verb.get_after_help().map(ToString::to_string).unwrap_or_default();
    // Whoever reads the help may have seen enough.
    let _ = match is_full {
        true => verb.after_help(paragraphs([problems, Some(after)])).print_long_help(),
        false => shortened(verb, problems, &after).print_help(),
    };
    true
}

fn shortened(verb: Command, problems: Option<String>, after: &str) -> Command {
    let is_explained =
        |arg: &Arg| arg.get_long().is_none_or(|long| USUAL.contains(&long) || Kind::is_option_of_some(long));
    let others = verb.get_arguments().filter(|arg| !arg.is_hide_set() && !is_explained(arg));
    let others: Vec<String> = others.filter_map(|arg| Some(format!("--{}", arg.get_long()?))).collect();
    let examples = after
        .split_once(EXAMPLES)
        .map(|(_, examples)| EXAMPLES.to_owned() + &examples.lines().take(MAX_EXAMPLES).collect::<Vec<_>>().join("\n"));
    let more = format!("--help-all also explains {}", others.join(" "));
    let notes = problems.into_iter().chain([more]).collect::<Vec<_>>().join("\n");
    verb.after_help(paragraphs([Some(notes), examples]))
        .disable_help_flag(true)
        .help_template("{about}\nUsage: {usage}\n\n{positionals}\n\n{options}{after-help}")
        .mut_args(|arg| if is_explained(&arg) { brief(arg) } else { arg.hide(true) })
}

/// With its help up to the first semicolon, sentence or default.
fn brief(arg: Arg) -> Arg {
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    let end = ["; ", ". ", " [default"].iter().filter_map(|mark| help.find(mark)).min().unwrap_or(help.len());
    let mut help = help[..end].to_owned();
    let takes_values = arg.get_action().takes_values();
    let values: Vec<String> = arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    if takes_values && !values.is_empty() {
        help += &format!(": {}", values.join(", "));
    }
    arg.help(help).hide_possible_values(takes_values).hide_default_value(takes_values).help_heading(None)
}

fn paragraphs(texts: [Option<String>; 2]) -> String {
    texts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
