//! What the methods on word primes share: the first elimination, and work for many primes.

mod cofactor;
mod fields;
mod first_image;
mod lane_values;
mod trials;

pub use cofactor::{DetImages, cofactor_bits, det_from_divisor, remembered_divisor};
pub use fields::{first_field, lifting_fields, pivots_label};
pub use first_image::{FirstImage, Workspace};
pub use lane_values::with_lane_values;
pub use trials::Trials;
