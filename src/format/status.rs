//! The status with which every answer in JSON begins.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Sat,
    Optimal,
    Unsat,
    Unknown,
}

impl Status {
    pub(crate) fn of(is_sat: bool) -> Self {
        if is_sat { Self::Sat } else { Self::Unsat }
    }

    /// The start of an object, to which further fields and a closing brace are added.
    pub(crate) fn opening(self) -> &'static str {
        match self {
            Self::Sat => r#"{"status":"sat""#,
            Self::Optimal => r#"{"status":"optimal""#,
            Self::Unsat => r#"{"status":"unsat""#,
            Self::Unknown => r#"{"status":"unknown""#,
        }
    }

    /// A line with a whole object. Each of the `fields` begins with a comma.
    pub(crate) fn object(self, fields: &str) -> String {
        [self.opening(), fields, "}\n"].concat()
    }
}
