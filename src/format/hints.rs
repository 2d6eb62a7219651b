//! What the user has said about a file, to settle what its content leaves in doubt.

use encoding_rs::Encoding;

/// The help for whatever `ignore_header` settles.
pub(super) const IGNORE_HEADER: &str = "if the file is complete, pass --ignore-header";

#[derive(Clone, Default)]
pub(crate) struct Hints {
    /// Whether the file is known to be complete, whatever its header announces and however it ends.
    pub(crate) ignore_header: bool,
    pub(crate) format: Option<InputFormat>,
    pub(crate) first_row: Option<FirstRow>,
    pub(crate) code_page: Option<&'static Encoding>,
    /// The only output of a circuit that has to be 1, by its name or its number from 1.
    pub(crate) output: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum InputFormat {
    /// DIMACS CNF.
    #[cfg_attr(feature = "cli", value(alias = "dimacs"))]
    #[serde(alias = "dimacs")]
    Cnf,
    /// A MaxSAT problem.
    Wcnf,
    /// FlatZinc, as text or JSON.
    Flatzinc,
    /// A Berkeley PLA.
    Pla,
    /// Rows of 0, 1 and - that are each a solution, perhaps under a header of names.
    Cubes,
    /// Rows of 0, 1 and - that end in the function's value.
    TruthTable,
    /// A Boolean expression.
    Expression,
    /// An AIGER circuit, as text or in binary.
    Aiger,
    /// A feature model in UVL.
    Uvl,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum FirstRow {
    /// It names the columns.
    Header,
    /// It is a row like the others.
    Data,
}

pub(crate) fn code_page(name: &str) -> Result<&'static Encoding, String> {
    // UTF-16 is told from the content, before the text is cut into lines.
    let known = Encoding::for_label(name.as_bytes()).filter(|code_page| code_page.is_ascii_compatible());
    known.ok_or_else(|| {
        "expected a code page such as windows-1251, iso-8859-2, macintosh, shift_jis, gbk or euc-kr".into()
    })
}
