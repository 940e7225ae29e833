//! The error for a name that is none of the choices.

/// A word that names none of the choices for a setting.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} `{name}`; choose one of: {choices}")]
pub struct UnknownName {
    what: &'static str,
    name: String,
    choices: String,
}

/// The error for a `name` that is none of the `choices` for the setting `what`.
pub fn unknown_name(what: &'static str, name: &str, choices: &[impl ToString]) -> UnknownName {
    let choices: Vec<_> = choices.iter().map(ToString::to_string).collect();
    UnknownName { what, name: name.to_owned(), choices: choices.join(", ") }
}
