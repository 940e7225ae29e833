//! Conversions to and from other crates' types, each behind the feature of its name.

#[cfg(any(feature = "nalgebra", feature = "ndarray"))]
mod dense;
#[cfg(any(feature = "nalgebra", feature = "ndarray", feature = "sprs"))]
mod export;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
mod num_bigint;
#[cfg(feature = "rug-rational")]
mod rug_rational;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "sprs")]
mod sprs;
