//! The values of `--to`.

use ldu::UnknownName;
use ldu_core::unknown_name;
use ldu_io::OutputFormat;
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

const SHARDS: &str = "shards";

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Text(OutputFormat),
    /// A folder of factors in binary.
    Shards,
}

impl Target {
    pub fn all() -> &'static [Target] {
        static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
            OutputFormat::ALL.iter().copied().map(Target::Text).chain([Target::Shards]).collect()
        });
        &ALL
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::Text(format) => format.fmt(f),
            Target::Shards => f.pad(SHARDS),
        }
    }
}

impl FromStr for Target {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        if name.eq_ignore_ascii_case(SHARDS) {
            return Ok(Target::Shards);
        }
        name.parse().map(Target::Text).map_err(|_| unknown_name("output format", name, Target::all()))
    }
}
