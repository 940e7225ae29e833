//! What the reader yields.

use super::entries::Sink;
use crate::budget::Budget;
use crate::error::{Result, Warning};
use ldu::{Integer, RationalMatrix};

/// One matrix of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// The exact entries.
    pub matrix: RationalMatrix,
    /// The modulus that the input declares, which is at least 2. The entries are as written, not reduced.
    pub modulus: Option<Integer>,
    /// The `name` or `id` of a JSON object, or the name of one of several arrays in a `.npz` file.
    pub name: Option<String>,
    /// In a batch, the position of the matrix, from 0. Matrices that failed count too.
    pub position: Option<u64>,
    /// What was skipped or assumed.
    pub warnings: Vec<Warning>,
    /// True only if the matrix, its modulus and its name are all that the input held: no title, label,
    /// comment or other field. A batch is whole if all its items are. That is never known of JSON Lines
    /// from a stream, whose items do not wait for what follows them.
    pub is_whole: bool,
}

impl Item {
    /// A matrix or a failure, with its position.
    pub(crate) fn in_batch(outcome: Result<Item>, position: u64) -> Result<Item> {
        outcome
            .map(|item| Item { position: Some(position), ..item })
            .map_err(|error| error.in_batch(position))
    }

    /// Runs a parser, and turns the offsets that it reports into lines and columns.
    pub(crate) fn parse(
        budget: &mut Budget,
        locate: impl Fn(usize) -> (u64, u64),
        parser: impl FnOnce(&mut Sink) -> Result<RationalMatrix>,
    ) -> Result<Item> {
        let mut sink = Sink::new(budget);
        let matrix = parser(&mut sink).map_err(|error| error.located(&locate))?;
        sink.warnings.iter_mut().for_each(|warning| warning.place.locate(&locate));
        let Sink { modulus, name, warnings, is_whole, .. } = sink;
        Ok(Item { matrix, modulus, name, position: None, warnings, is_whole })
    }
}
