//! The C interface, on the table of `ldu-front`. `include/ldu.h` is made from these files, and `docs/c.md` is the guide.
//!
//! # Safety
//! Every pointer that a function takes is null or valid for its type and its stated length, and a string ends in a 0.
//! Pointers to one value are taken as `Option` of a reference or of a `Box`, which have their layout.

#![allow(unsafe_code, reason = "C passes pointers")]
#![allow(clippy::missing_safety_doc, reason = "one rule holds for all, above and at the top of the header")]

mod answer;
mod building;
mod integer;
mod matrix;
mod options;
mod status;
