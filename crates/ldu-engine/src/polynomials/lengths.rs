//! The lengths that the costs of a characteristic polynomial depend on.

use ldu_core::matrix::DenseMatrix;
use ldu_core::products::sum_bits;

/// Lengths in bits, for a matrix A of order n.
#[derive(Clone, Copy)]
pub struct Lengths {
    /// A bound on the coefficients.
    pub coefficients: f64,
    /// A bound on the entries of Aⁿ.
    pub power: f64,
}

impl Lengths {
    pub fn new(matrix: &DenseMatrix, coefficients: f64) -> Self {
        let step = matrix.values().max_bits() + sum_bits(matrix.nrows());
        Lengths { coefficients, power: matrix.nrows() as f64 * step as f64 }
    }

    /// The expected length of the entries of Aⁿ. With random signs it is about that of the coefficients. But a
    /// single long entry lengthens every power, and the coefficients only once.
    pub fn likely_power(self) -> f64 {
        self.coefficients.max(0.6 * self.power)
    }
}
