//! The values of `--to`.

use ldu::UnknownName;
use ldu_core::unknown_name;
use ldu_io::OutputFormat;
use std::str::FromStr;
use strum::Display;

#[derive(Clone, Copy, PartialEq, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Target {
    #[strum(transparent)]
    Text(OutputFormat),
    /// A folder of factors in binary.
    Shards,
}

impl Target {
    pub fn all() -> Vec<Target> {
        OutputFormat::ALL.iter().copied().map(Target::Text).chain([Target::Shards]).collect()
    }
}

impl FromStr for Target {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        if name.eq_ignore_ascii_case(&Target::Shards.to_string()) {
            return Ok(Target::Shards);
        }
        name.parse().map(Target::Text).map_err(|_| unknown_name("output format", name, &Target::all()))
    }
}
