//! The second operand: B of `solve` or `multiply`, or FACTORS of `verify`. It is read once, before the inputs.

use crate::inputs::{self, Inputs};
use crate::size::Size;
use ldu::{CancelToken, Integer, Options, RationalMatrix, SavedFactors};
use ldu_front::sources::is_stdin;
use ldu_front::{Failure, Second, SecondOperand};
use ldu_io::ReadOptions;
use ldu_io::factors::FactorsReader;
use ldu_io::shards::Shards;
use std::fs::File;
use std::io;
use std::path::Path;

pub enum LoadedOperand {
    None,
    Matrix {
        b: RationalMatrix,
        /// The transpose of a single row, which is how people type a vector.
        as_column: Option<RationalMatrix>,
        size: Size,
        kind: Second,
        modulus: Option<Integer>,
    },
    Factors {
        saved: Box<dyn SavedFactors + Send + Sync>,
        bytes: u64,
    },
}

impl LoadedOperand {
    pub fn read_matrix(
        path: &Path,
        kind: Second,
        reading: &ReadOptions,
        max_memory: Option<u64>,
        note: impl Fn(&str),
    ) -> Result<LoadedOperand, Failure> {
        let not_one = || Failure::new("shape", "B must be one matrix, but this is a folder or a batch");
        if path.is_dir() {
            return Err(not_one());
        }
        let mut jobs = Inputs::new(vec![path.into()], reading.clone(), None, false);
        let job = jobs.next().ok_or_else(not_one)?;
        job.notes.iter().for_each(|text| note(&format!("{}: {text}", job.name)));
        let b = job.matrix?;
        if jobs.next().is_some() {
            return Err(not_one());
        }
        let room = max_memory.map(|limit| limit.saturating_sub(job.size.bytes));
        let options = room.into_iter().fold(Options::new(), Options::max_memory);
        let as_column = (b.nrows() == 1).then(|| b.transpose_within(&options)).transpose();
        let as_column =
            as_column.map_err(|error| Failure::from(error).restated(max_memory, job.size.bytes))?;
        Ok(LoadedOperand::Matrix { size: job.size, b, as_column, kind, modulus: job.modulus })
    }

    /// Every way of saving factors is told apart here.
    pub fn read_factors(
        path: &Path,
        reader: &FactorsReader,
        cancel: &CancelToken,
    ) -> Result<LoadedOperand, Failure> {
        if !is_stdin(path) && Shards::are_at(path) {
            let shards = Shards::open(path)?.cancel(cancel.clone());
            return Ok(LoadedOperand::Factors { bytes: shards.bytes(), saved: Box::new(shards) });
        }
        let factors = match is_stdin(path) {
            true => reader.read(io::stdin()),
            false => reader.read(File::open(path).map_err(inputs::unreadable)?),
        }?;
        Ok(LoadedOperand::Factors { bytes: factors.bytes(), saved: Box::new(factors) })
    }

    /// About how much memory the operand takes.
    pub fn bytes(&self) -> u64 {
        match self {
            LoadedOperand::None => 0,
            LoadedOperand::Matrix { size, as_column, .. } => {
                size.bytes * (1 + u64::from(as_column.is_some()))
            }
            LoadedOperand::Factors { bytes, .. } => *bytes,
        }
    }

    /// The modulus of B, which A takes if it has none.
    pub fn modulus(&self) -> Option<&Integer> {
        let LoadedOperand::Matrix { modulus, .. } = self else { return None };
        modulus.as_ref()
    }

    /// The kind and the size of B, if there is one.
    pub fn kind_and_size(&self) -> Option<(Second, Size)> {
        let LoadedOperand::Matrix { kind, size, .. } = self else { return None };
        Some((*kind, *size))
    }

    /// Whether B is a row that fits `a` only as a column.
    pub fn is_turned_for(&self, a: &RationalMatrix) -> bool {
        let LoadedOperand::Matrix { as_column: Some(column), kind, .. } = self else { return false };
        let wanted = kind.rows_for((a.nrows(), a.ncols()));
        *kind != Second::NextMap && wanted != 1 && column.nrows() == wanted
    }

    /// The note for a row that is taken as a column.
    pub fn why_turned(&self) -> &'static str {
        match self {
            LoadedOperand::Matrix { kind: Second::Multiplier, .. } => {
                "B is a single row as long as A's rows, so it is read as a column"
            }
            _ => "B is a single row as long as A's columns, so it is read as a column",
        }
    }

    /// The operand as it goes with `a`.
    pub fn beside(&self, a: &RationalMatrix) -> Result<SecondOperand<'_>, Failure> {
        Ok(match self {
            LoadedOperand::None => SecondOperand::None,
            LoadedOperand::Factors { saved, .. } => SecondOperand::Factors(saved.as_ref()),
            LoadedOperand::Matrix { as_column: Some(column), .. } if self.is_turned_for(a) => {
                SecondOperand::Matrix(column)
            }
            LoadedOperand::Matrix { b, kind: Second::NextMap, .. } => SecondOperand::Matrix(b),
            LoadedOperand::Matrix { b, kind, .. } if b.nrows() == kind.rows_for((a.nrows(), a.ncols())) => {
                SecondOperand::Matrix(b)
            }
            LoadedOperand::Matrix { b, kind, .. } => {
                let columns = if *kind == Second::Multiplier { " has columns" } else { "" };
                let shapes = format!("A is {}×{} and B is {}×{}", a.nrows(), a.ncols(), b.nrows(), b.ncols());
                return Err(Failure::new(
                    "shape",
                    format!("{shapes}, but B needs as many rows as A{columns}"),
                ));
            }
        })
    }
}
