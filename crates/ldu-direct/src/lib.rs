//! Malaschonok's recursive LDU factorization over any commutative domain.
