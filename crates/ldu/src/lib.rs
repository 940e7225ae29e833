//! Fast, proved, exact linear algebra for large integer matrices.
