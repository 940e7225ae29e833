//! Values a little longer than words, read as pairs of words.

use super::limbs::limbs;
use super::values::Values;
use crate::{Context, Result};
use std::hint::select_unpredictable;
use std::sync::{Arc, Mutex, Weak};

/// A low and a high part with one sign: `low` + `high`·2^[`DoubleWords::LOW_BITS`].
type Halves = [i64; 2];

/// A view of such values. Of random ones any share may be inline, so they are read without a branch.
pub struct DoubleWords<'a> {
    values: &'a Values,
    gathered: Option<Arc<Vec<Halves>>>,
}

/// Where new views of a list find its halves during `gathered_for`, which borrows the list so that it cannot change.
#[derive(Debug, Default)]
pub(super) struct Gathered(Mutex<Weak<Vec<Halves>>>);

/// A copy of the list may change.
impl Clone for Gathered {
    fn clone(&self) -> Self {
        Gathered::default()
    }
}

impl<'a> DoubleWords<'a> {
    /// The most bits of a magnitude, which two floats then hold exactly.
    pub const BITS: u64 = 2 * Self::LOW_BITS as u64;
    /// Each part is below 2 to this power in magnitude.
    pub const LOW_BITS: u32 = 53;

    pub(super) fn new(values: &'a Values) -> Self {
        DoubleWords { values, gathered: values.gathered.0.lock().ok().and_then(|halves| halves.upgrade()) }
    }

    /// Runs `work`, which passes over `values` several times. If they are double words and there is room, their
    /// halves are gathered first. The limbs lie scattered in memory, and each pass would wait for them.
    pub fn gathered_for<R>(
        values: &Values,
        context: &Context<'_>,
        work: impl FnOnce(&Context<'_>) -> Result<R>,
    ) -> Result<R> {
        /// They are not worth more than this part of the room.
        const ROOM: f64 = 16.0;
        let bytes = (size_of::<Halves>() * values.len()) as f64;
        let view = values.as_double_words().filter(|view| view.gathered.is_none());
        let Some(view) = view.filter(|_| context.require(ROOM * bytes).is_ok()) else { return work(context) };
        let halves = Arc::new(Vec::from_iter((0..values.len()).map(|index| view.halves(index))));
        let share = |halves| values.gathered.0.lock().map(|mut shared| *shared = halves).unwrap_or_default();
        share(Arc::downgrade(&halves));
        let result = work(&context.holding(bytes));
        share(Weak::new());
        result
    }

    /// The value at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> i128 {
        let [low, high] = self.halves(index).map(i128::from);
        low + (high << Self::LOW_BITS)
    }

    /// Its low and its high part.
    #[inline(always)]
    pub fn halves(&self, index: usize) -> Halves {
        if let Some(gathered) = &self.gathered {
            return gathered[index];
        }
        let (word, is_big, big) = self.values.word_or_big(index);
        let magnitude = if cfg!(target_pointer_width = "64") {
            let limbs = limbs(big);
            let limbs = select_unpredictable(is_big & !limbs.is_empty(), &limbs[..], &[0]);
            let high = select_unpredictable(limbs.len() > 1, limbs[limbs.len() - 1], 0);
            u128::from(high) << 64 | u128::from(select_unpredictable(is_big, limbs[0], word.unsigned_abs()))
        } else if is_big {
            // There `limbs` would allocate.
            big.as_abs().to_u128_wrapping()
        } else {
            word.unsigned_abs().into()
        };
        let is_negative = (word < 0) | (is_big & big.is_negative());
        let parts = [magnitude % (1 << Self::LOW_BITS), magnitude >> Self::LOW_BITS].map(|part| part as i64);
        parts.map(|part| select_unpredictable(is_negative, -part, part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_field::Kernel;

    #[test]
    fn gathered_halves_serve_only_their_own_list_and_only_during_the_work() {
        let numbers = [0, 1, 53, 54, 62, 63, 64, 65, 106].map(|bits| (1i128 << bits) - 1);
        let numbers = Vec::from_iter(numbers.into_iter().flat_map(|number| [number, -number]));
        let values = Values::from_iter(numbers.clone());
        let read = |values: &Values| {
            let view = values.as_double_words().unwrap();
            (Vec::from_iter((0..values.len()).map(|index| view.get(index))), view.gathered.is_some())
        };
        let work = |_: &Context<'_>| Ok([read(&values), read(&values.clone())]);
        let during = DoubleWords::gathered_for(&values, &Context::new(Kernel::Portable), work).unwrap();
        assert_eq!(during, [(numbers.clone(), true), (numbers.clone(), false)]);
        assert_eq!(read(&values), (numbers, false));
    }
}
