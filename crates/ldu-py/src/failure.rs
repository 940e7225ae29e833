//! Errors on their way to Python.

use ldu_io::factors::FactorsError;
use ldu_io::{ReadError, Setting, SettingValue};
use pyo3::prelude::*;

pub type Outcome<T> = Result<T, Failure>;

/// An error that can be made without the interpreter. `ldu._errors` picks its class by `kind`.
pub struct Failure {
    kind: &'static str,
    message: String,
    /// Which matrix of a batch failed.
    position: Option<u64>,
    line_and_column: Option<(u64, u64)>,
}

impl Failure {
    pub fn new(kind: &'static str, message: impl ToString) -> Self {
        Failure { kind, message: message.to_string(), position: None, line_and_column: None }
    }

    pub fn at(self, position: usize) -> Self {
        Failure { position: Some(position as u64), ..self }
    }
}

impl From<ldu::Error> for Failure {
    fn from(error: ldu::Error) -> Self {
        Failure::new(error.kind(), error)
    }
}

impl From<FactorsError> for Failure {
    fn from(error: FactorsError) -> Self {
        Failure::new(error.kind(), error)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure {
            position: error.position(),
            line_and_column: error.line().zip(error.column()),
            ..Failure::new(error.kind(), error.to_string_with(keyword))
        }
    }
}

/// A setting as Python's keyword argument, such as `header=True`.
pub fn keyword(setting: Setting) -> String {
    let value = match setting.value {
        Some(SettingValue::Bool(value)) => if value { "True" } else { "False" }.into(),
        Some(SettingValue::Char(value)) => format!("{value:?}"),
        Some(SettingValue::Name(name)) => format!("'{name}'"),
        _ => String::new(),
    };
    format!("{}={value}", setting.name)
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let Failure { kind, message, position, line_and_column } = failure;
        Python::attach(|py| {
            py.import("ldu._errors")
                .and_then(|errors| errors.call_method1("make", (kind, message, position, line_and_column)))
                .map_or_else(|error| error, PyErr::from_value)
        })
    }
}
