//! Choices by name, and the error for a name that is none of them.

use std::fmt;

/// A word that names none of the choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct UnknownName {
    /// The setting, where the message names it.
    what: Option<&'static str>,
    name: String,
    choices: String,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let UnknownName { what, name, choices } = self;
        match what {
            Some(what) => write!(f, "unknown {what} `{name}`; choose one of: {choices}"),
            None => write!(f, "`{name}` is not one of {choices}"),
        }
    }
}

/// The error for a `name` that is none of the `choices` for the setting `what`.
pub fn unknown_name(what: &'static str, name: &str, choices: &[impl ToString]) -> UnknownName {
    let choices: Vec<_> = choices.iter().map(ToString::to_string).collect();
    UnknownName { what: Some(what), name: name.to_owned(), choices: choices.join(", ") }
}

/// Finds the choice with this name, in any letter case.
pub fn lookup<T: Copy>(name: &str, choices: &[(T, &str)]) -> Result<T, UnknownName> {
    let found = choices.iter().find(|choice| choice.1.eq_ignore_ascii_case(name));
    found.map(|choice| choice.0).ok_or_else(|| UnknownName {
        what: None,
        name: name.to_owned(),
        choices: choices.iter().map(|choice| choice.1).collect::<Vec<_>>().join(", "),
    })
}
