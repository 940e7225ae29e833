//! The user's say in the choice of methods.

use crate::{UnknownName, unknown_name};
use strum::{Display, EnumString, VariantNames};

/// The method behind an operation. Each gives the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive, parse_err_ty = UnknownName, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Algorithm {
    /// `auto`: whichever is expected to be fastest.
    #[default]
    Auto,
    /// `multimodular`: word-size primes, with Chinese remaindering or p-adic lifting.
    Multimodular,
    /// `direct`: the paper's recursion on big integers. It is far slower.
    Direct,
}

fn unknown(name: &str) -> UnknownName {
    unknown_name("algorithm", name, Algorithm::VARIANTS)
}
