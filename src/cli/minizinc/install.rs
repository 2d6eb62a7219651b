//! `ternsat minizinc install`: the solver configuration, and the library of the constraints that stay whole.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use crate::cli::common::Common;
use crate::cli::output::Output;
use crate::cli::run::{Run, Verb};
use crate::cli::values::name_of;
use crate::compare::Program;
use crate::{Amo, Encoding, Error, Result};

/// Not `ternsat`, which may be the program itself in the same folder.
const LIBRARY_FOLDER: &str = "ternsat-library";
const LIBRARY: [(&str, &str); 14] = [
    ("fzn_all_different_int.mzn", include_str!("../../../minizinc/fzn_all_different_int.mzn")),
    ("fzn_circuit.mzn", include_str!("../../../minizinc/fzn_circuit.mzn")),
    ("fzn_circuit_reif.mzn", include_str!("../../../minizinc/fzn_circuit_reif.mzn")),
    ("fzn_cumulative.mzn", include_str!("../../../minizinc/fzn_cumulative.mzn")),
    ("fzn_disjunctive.mzn", include_str!("../../../minizinc/fzn_disjunctive.mzn")),
    ("fzn_disjunctive_strict.mzn", include_str!("../../../minizinc/fzn_disjunctive_strict.mzn")),
    ("fzn_inverse.mzn", include_str!("../../../minizinc/fzn_inverse.mzn")),
    ("fzn_regular.mzn", include_str!("../../../minizinc/fzn_regular.mzn")),
    ("fzn_regular_reif.mzn", include_str!("../../../minizinc/fzn_regular_reif.mzn")),
    ("fzn_table_bool.mzn", include_str!("../../../minizinc/fzn_table_bool.mzn")),
    ("fzn_table_bool_reif.mzn", include_str!("../../../minizinc/fzn_table_bool_reif.mzn")),
    ("fzn_table_int.mzn", include_str!("../../../minizinc/fzn_table_int.mzn")),
    ("fzn_table_int_reif.mzn", include_str!("../../../minizinc/fzn_table_int_reif.mzn")),
    ("redefinitions-2.0.mzn", include_str!("../../../minizinc/redefinitions-2.0.mzn")),
];

#[derive(clap::Args)]
#[command(after_help = "The configuration names this very program, so install again after moving it.

Examples:
  ternsat minizinc install --dir solvers")]
pub(super) struct Args {
    /// Write there, and not to the folder in which MiniZinc looks for a user's solvers
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let folder = args
        .dir
        .clone()
        .or_else(users_folder)
        .ok_or_else(|| Error::Invalid("there is no home folder; give --dir".into()))?;
    let Program { path, arguments, .. } = Program::own()?;
    let words: Result<Vec<String>, _> = [path]
        .into_iter()
        .chain(arguments)
        .chain(["minizinc".into(), "run".into()])
        .map(OsString::into_string)
        .collect();
    let words = words.map_err(|_| Error::Invalid("MiniZinc needs the program's path to be valid UTF-8".into()))?;
    let common = Common::default();
    let (_run, output) = Run::start(&common, common.settings(), Verb::default())?;
    let library = folder.join(LIBRARY_FOLDER);
    std::fs::create_dir_all(&library).map_err(|error| Error::io(library.display(), error))?;
    let write = |path: &Path, text: &str| Output::open(Some(path))?.finish(text);
    LIBRARY.iter().try_for_each(|(name, text)| write(&library.join(name), text))?;
    let path = folder.join("ternsat.msc");
    write(&path, &format!("{:#}\n", configuration(&words)))?;
    let hint = if args.dir.is_some() { "; MiniZinc finds it if its folder is in MZN_SOLVER_PATH" } else { "" };
    output.finish(format!("wrote {}{hint}\n", path.display()))
}

fn users_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        std::env::var_os("APPDATA").map(|data| Path::new(&data).join("MiniZinc/solvers"))
    } else {
        std::env::home_dir().map(|home| home.join(".minizinc/solvers"))
    }
}

fn configuration(executable: &[String]) -> serde_json::Value {
    fn choices<T: ValueEnum>() -> String {
        T::value_variants().iter().fold("opt".into(), |text, value| text + ":" + &name_of(value))
    }
    json!({
        "id": "org.ternsat.ternsat",
        "name": "ternsat",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable,
        "mznlib": format!("./{LIBRARY_FOLDER}"),
        "tags": ["sat", "int", "set"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-p", "-r", "-s", "-t"],
        "extraFlags": [
            ["--encoding", "How the model becomes clauses", choices::<Encoding>(), "auto"],
            ["--amo", "How at-most-one becomes clauses", choices::<Amo>(), "auto"],
            ["--engine", "The solving method", "opt:auto:cdcl:two-phase:walk", "auto"],
        ],
        "supportsFzn": true,
        "needsSolns2Out": true,
    })
}
