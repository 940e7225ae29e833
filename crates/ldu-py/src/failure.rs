//! Errors on their way to Python.

use ldu_front::Front;
use ldu_io::{Setting, SettingValue};
use pyo3::prelude::*;

pub type Outcome<T> = Result<T, Failure>;

/// An error that can be made without the interpreter. `ldu._errors` picks its class by its kind.
pub struct Failure {
    cause: ldu_front::Failure,
    /// Which matrix of a batch failed.
    position: Option<u64>,
}

impl Failure {
    pub fn new(kind: &'static str, message: impl ToString) -> Self {
        ldu_front::Failure::new(kind, message).into()
    }

    pub fn at(self, position: usize) -> Self {
        Failure { position: Some(position as u64), ..self }
    }
}

impl<E: Into<ldu_front::Failure>> From<E> for Failure {
    fn from(error: E) -> Self {
        Failure { cause: error.into(), position: None }
    }
}

/// A setting as Python's keyword argument, such as `header=True`.
pub fn keyword(setting: Setting) -> String {
    let value = match setting.value {
        Some(SettingValue::Bool(value)) => if value { "True" } else { "False" }.into(),
        Some(SettingValue::Char(value)) => format!("{value:?}"),
        Some(SettingValue::Name(name)) => format!("'{name}'"),
        Some(SettingValue::Count(count)) => count.to_string(),
        _ => String::new(),
    };
    format!("{}={value}", setting.name)
}

impl From<Failure> for PyErr {
    fn from(Failure { cause, position }: Failure) -> Self {
        let (message, position, line_and_column) = match &cause {
            ldu_front::Failure::Read(error) => {
                (error.to_string_with(keyword), error.position(), error.line().zip(error.column()))
            }
            _ => (cause.message(Front::Library), position, None),
        };
        Python::attach(|py| {
            py.import("ldu._errors")
                .and_then(|errors| {
                    errors.call_method1("make", (cause.kind(), message, position, line_and_column))
                })
                .map_or_else(|error| error, PyErr::from_value)
        })
    }
}
