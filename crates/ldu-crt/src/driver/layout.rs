//! How a task's integers are grouped, so that each gets only the primes that it needs.

use super::Runs;
use crate::reconstruct::{Basis, lanes_terms};
use ldu_core::Cutoff;
use ldu_core::{Context, Result, Stop};
use std::ops::Range;

/// Residues are reconstructed and freed in segments of about this many words.
pub const SEGMENT_WORDS: Cutoff = Cutoff::new("segment_words", (1 << 18) as f64, 16.0);

/// The product of the primes exceeds four times a bound: one bit for the sign, and one to
/// keep reconstruction's rounding away from a tie.
pub const MARGIN_BITS: f64 = 2.0;

/// The primes of the narrowest kernel give out at 2^28.5 bits.
const MAX_BITS: f64 = (1u64 << 28) as f64;

/// What a big integer takes besides its limbs: a word, GMP's header and the allocator's.
const INTEGER_BYTES: f64 = 48.0;

/// Consecutive integers whose magnitudes are at most 2^`bits`.
#[derive(Clone, Copy)]
pub struct Part {
    /// How many.
    pub len: usize,
    /// Their bound.
    pub bits: f64,
}

/// Consecutive parts that share their primes, and are rebuilt and freed together.
#[derive(Clone)]
pub(super) struct Segment {
    pub first_part: usize,
    pub values: Range<usize>,
    bits: f64,
}

/// A task's integers, in parts with ascending bounds.
#[derive(Clone)]
pub struct Layout {
    /// Where each part starts, and where the last ends.
    starts: Vec<usize>,
    pub(super) segments: Vec<Segment>,
    proof_bits: f64,
    /// Whether only primes that the kernel holds will do.
    pub(super) is_for_lanes: bool,
}

impl Layout {
    /// The product of all accepted primes will also exceed 2^`proof_bits`.
    pub fn new(parts: &[Part], proof_bits: f64, context: &Context<'_>) -> Result<Self> {
        debug_assert!(parts.is_sorted_by(|a, b| a.bits <= b.bits));
        let longest = parts.last().map_or(0.0, |part| part.bits).max(proof_bits);
        within_reach(longest)?;
        let primes = |bits| primes_for(bits, context);
        let (mut starts, mut segments, mut waste) = (vec![0], Vec::<Segment>::new(), 0.0);
        for (index, part) in parts.iter().enumerate() {
            let values = starts[index]..starts[index] + part.len;
            starts.push(values.end);
            // Growing a segment wastes primes on what it already holds; a new one needs a basis.
            if let Some(last) = segments.last_mut() {
                let (held, wider) = (last.values.len() as f64, primes(part.bits));
                waste += held * (wider * wider - primes(last.bits).powi(2));
                if waste <= Basis::cost(wider) && held * wider < SEGMENT_WORDS.of(context) {
                    (last.values.end, last.bits) = (values.end, part.bits);
                    continue;
                }
            }
            segments.push(Segment { first_part: index, values, bits: part.bits });
            waste = 0.0;
        }
        Ok(Layout { starts, segments, proof_bits, is_for_lanes: false })
    }

    /// The same with no bound above `bits`, which leaves the longer integers undetermined.
    pub fn capped(&self, bits: f64) -> Self {
        let mut capped = Layout { proof_bits: self.proof_bits.min(bits), ..self.clone() };
        capped.segments.iter_mut().for_each(|segment| segment.bits = segment.bits.min(bits));
        capped
    }

    /// The same for primes in the kernel's lanes, whose product has these bits. The parts before `first` need none.
    pub(super) fn window(&self, first: usize, bits: f64) -> Self {
        let mut window = self.capped(bits - MARGIN_BITS);
        window.segments[..self.segment_of(first)].iter_mut().for_each(|segment| segment.bits = -MARGIN_BITS);
        Layout { proof_bits: self.proof_bits.min(bits), is_for_lanes: true, ..window }
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.starts.len() - 1
    }

    /// The indices of the integers of these parts.
    pub fn indices(&self, parts: Range<usize>) -> Range<usize> {
        self.starts[parts.start]..self.starts[parts.end]
    }

    /// The segment of a part; past the last part, the number of segments.
    pub(super) fn segment_of(&self, part: usize) -> usize {
        self.segments.partition_point(|segment| segment.first_part <= part) - usize::from(part < self.parts())
    }

    /// The longest bound.
    pub fn most_bits(&self) -> f64 {
        self.needed_bits().fold(0.0, f64::max)
    }

    /// The bound that a part shares with its neighbours. Primes beyond it serve only later parts.
    pub fn bits_of_part(&self, part: usize) -> f64 {
        self.segments[self.segment_of(part)].bits
    }

    /// The cost of setting up a basis for each segment.
    pub(crate) fn bases_cost(&self, context: &Context<'_>) -> f64 {
        self.segments.iter().map(|segment| Basis::cost(segment.bits / context.costs().prime_bits)).sum()
    }

    /// The bytes of all the residues or integers.
    pub fn held_bytes(&self, context: &Context<'_>) -> f64 {
        self.bytes(context).0
    }

    /// Gives every integer, and the proof, this bound.
    pub fn raise_to(&mut self, bits: f64) -> Result<()> {
        self.segments.iter_mut().for_each(|segment| segment.bits = bits);
        self.proof_bits = bits;
        within_reach(bits)
    }

    /// The bits that the primes of each segment must reach, and lastly those of all primes.
    /// At least one prime must agree with the task even where there is nothing to prove.
    pub(super) fn needed_bits(&self) -> impl Iterator<Item = f64> {
        self.segments
            .iter()
            .map(|segment| segment.bits + MARGIN_BITS)
            .chain([self.proof_bits.max(f64::MIN_POSITIVE)])
    }

    /// The bytes held throughout, and those that each thread adds in reconstruction.
    /// Integers replace their residues segment by segment, so a thread holds one in both forms.
    pub(super) fn bytes(&self, context: &Context<'_>) -> (f64, f64) {
        /// A prime's list of residues for one segment, when it is empty.
        const RUN_BYTES: f64 = 64.0;
        /// A prime's field, in the several lists that it passes through.
        const PRIME_BYTES: f64 = 512.0;
        if context.prime().is_some() {
            return (self.segments.iter().map(|segment| 24.0 * segment.values.len() as f64).sum(), 0.0);
        }
        let all_primes = self.most_bits() / f64::from(context.prime_bits());
        let (mut held, mut rebuilding) = (PRIME_BYTES * all_primes, 0.0);
        for segment in &self.segments {
            let len = segment.values.len() as f64;
            let primes = primes_for(segment.bits, context);
            let (residues, integers) = (8.0 * primes * len, len * (segment.bits / 8.0 + INTEGER_BYTES));
            held += residues.max(integers) + RUN_BYTES * primes;
            // Beyond the lanes, the sums of both halves are held as well.
            let copies = if primes > lanes_terms(context) as f64 { 2.0 } else { 1.0 };
            rebuilding = f64::max(rebuilding, copies * integers + Basis::bytes(primes));
        }
        (held, rebuilding)
    }

    /// The index of a part's first integer; past the last part, the number of integers.
    pub(super) fn start(&self, part: usize) -> Option<usize> {
        self.starts.get(part).copied()
    }

    /// The number of integers.
    pub(super) fn end(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The first part of a segment; past the last segment, the number of parts.
    pub(super) fn first_part(&self, segment: usize) -> usize {
        self.segments.get(segment).map_or(self.parts(), |segment| segment.first_part)
    }
}

/// About how many primes determine an integer of these bits.
fn primes_for(bits: f64, context: &Context<'_>) -> f64 {
    ((bits + MARGIN_BITS) / f64::from(context.prime_bits())).ceil()
}

fn within_reach(bits: f64) -> Result<()> {
    if bits > MAX_BITS {
        return Err(Stop::TooLarge { bits: bits as u64, limit: MAX_BITS as u64 });
    }
    Ok(())
}

/// One prime's residues of the parts that need it.
pub struct Image<'a> {
    layout: &'a Layout,
    first_segment: usize,
    runs: Runs,
}

impl<'a> Image<'a> {
    pub(super) fn new(layout: &'a Layout, first_segment: usize) -> Self {
        let runs =
            layout.segments[first_segment..].iter().map(|segment| vec![0; segment.values.len()]).collect();
        Image { layout, first_segment, runs }
    }

    /// Whether the prime serves the proof alone.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Where a part's residues go, or `None` if it has enough primes without this one.
    pub fn part(&mut self, part: usize) -> Option<&mut [u64]> {
        let segments = &self.layout.segments[self.first_segment..];
        let run = segments.partition_point(|segment| segment.first_part <= part).checked_sub(1)?;
        let base = segments[run].values.start;
        Some(&mut self.runs[run][self.layout.starts[part] - base..self.layout.starts[part + 1] - base])
    }

    pub(super) fn into_runs(self) -> Runs {
        self.runs
    }
}
