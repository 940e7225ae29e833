//! A matrix's values for the kernels that hold a prime in each lane.

use ldu_core::matrix::{Values, montgomery_form};
use ldu_field::{Field, LaneValues};

/// Runs `work` on these values.
pub fn with_lane_values<R>(values: &Values, work: impl FnOnce(LaneValues<'_>) -> R) -> R {
    let reduced = |index, field: &Field| montgomery_form(&values.get(index), field);
    work(
        values.as_words().map_or(LaneValues::Reduced(&reduced), |words| {
            LaneValues::Words(words, values.max_bits() as u32)
        }),
    )
}
