//! The types that a panel may be stored in. Narrow ones take less time to come from memory.

use crate::simd::Simd;

/// One or two unsigned values of a panel.
pub trait Word: Copy + Default + Send + Sync {
    /// How many values it holds.
    const VALUES: usize = 1;

    /// Takes the low bits of `VALUES` values.
    fn set(&mut self, values: &[u64]);
    /// The first line of a panel, as factors for `Simd::mul_add`.
    fn load_line<S: Simd>(simd: S, from: &[Self]) -> [S::Vector; 2];
}

macro_rules! word {
    ($type:ty, $load:ident) => {
        impl Word for $type {
            #[inline(always)]
            fn set(&mut self, values: &[u64]) {
                *self = values[0] as Self;
            }

            #[inline(always)]
            fn load_line<S: Simd>(simd: S, from: &[Self]) -> [S::Vector; 2] {
                let line = &from[..S::WIDTH];
                [simd.$load(line), simd.$load(&line[S::LANES..])]
            }
        }
    };
}
word!(u64, load);
word!(u32, load_u32);
word!(u16, load_u16);
word!(u8, load_u8);

/// Two values of 52 bits, lowest byte first.
pub type Pair52 = [u8; 13];

/// The bits that IFMA multiplies, and those of a value in a [`Pair52`].
pub const LOW_52: u64 = (1 << 52) - 1;

/// The two values.
#[inline(always)]
pub fn unpair(pair: &Pair52) -> [u64; 2] {
    let word = |start: usize| u64::from_le_bytes(std::array::from_fn(|byte| pair[start + byte]));
    [word(0) & LOW_52, word(5) >> 12]
}

impl Word for Pair52 {
    const VALUES: usize = 2;

    #[inline(always)]
    fn set(&mut self, values: &[u64]) {
        // These are written in place: a copy of the pair would wait for both stores.
        let (first, second) = (values[0] & LOW_52, values[1]);
        self[5..].copy_from_slice(&(second << 12).to_le_bytes());
        self[..8].copy_from_slice(&(first | second << 52).to_le_bytes());
    }

    #[inline(always)]
    fn load_line<S: Simd>(simd: S, from: &[Self]) -> [S::Vector; 2] {
        simd.load_pairs(from)
    }
}
