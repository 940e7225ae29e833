//! The homology of two maps.

use crate::modulus::NO_MODULAR_HOMOLOGY;
use crate::{Error, Integer, Matrix, Options, Result};

/// A finitely generated abelian group, as a quotient of cycles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Homology {
    /// The number of infinite cyclic factors.
    pub free_rank: usize,
    /// The orders of the finite ones. They are above 1, and each divides the next.
    pub torsion: Vec<Integer>,
    /// A cycle to a row: first one for each order in `torsion`, and then the free ones. They are not unique, but are the
    /// same on every run.
    pub generators: Matrix,
}

impl Matrix {
    /// The group {x : x·`next` = 0} modulo the rows of this matrix. Each map has a row for each generator of its source.
    /// Without `next`, it is the quotient of Zⁿ. It costs about as much as the Smith forms of both.
    ///
    /// # Errors
    /// [`Error::MapsDoNotFit`], [`Error::NotComplex`] unless their product is zero, and [`Error::Unsupported`] with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let klein_bottle = Matrix::from_rows([[1, 1, -1], [1, -1, 1]])?.homology(None, &Options::new())?;
    /// assert_eq!((klein_bottle.free_rank, klein_bottle.torsion), (1, vec![2.into()]));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn homology(&self, next: Option<&Matrix>, options: &Options) -> Result<Homology> {
        options.refuse_modulus(NO_MODULAR_HOMOLOGY)?;
        let none = Matrix::zeros(self.ncols(), 0);
        let next = next.unwrap_or(&none);
        if self.ncols() != next.nrows() {
            return Err(Error::MapsDoNotFit {
                first: self.storage().shape(),
                second: next.storage().shape(),
            });
        }
        if let Some((row, col, value)) = self.multiply(next, options)?.nonzeros().next() {
            return Err(Error::NotComplex { row, col, value: value.to_string() });
        }
        let (torsion, generators) =
            options.run(|context| ldu_engine::homology(self.storage(), next.storage(), context))?;
        Ok(Homology {
            free_rank: generators.shape().0 - torsion.len(),
            torsion,
            generators: Matrix::stored(generators),
        })
    }
}
