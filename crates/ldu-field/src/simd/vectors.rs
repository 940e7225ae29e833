//! The part of the contract that knows no prime: loads, stores and arithmetic on whole lanes.

use super::MAX_LANES;

/// The lanes of any vector, and then zeros.
pub type Lanes = [u64; MAX_LANES];

/// Added to a float below 2⁵¹ in magnitude, this rounds it to an integer. The bits of the sum count along with it.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// A signed integer of 8 or 16 bits.
pub trait Short: Copy + Default + Into<i16> + Sync {}
impl Short for i8 {}
impl Short for i16 {}

/// Vectors of 64-bit lanes. Holding a value proves that the CPU has the instructions.
pub trait Vectors: Copy + Send + Sync {
    const LANES: usize;

    type Vector: Copy;

    fn splat(self, value: u64) -> Self::Vector;
    /// `splat` for a residue or digit that is only to be the first factor of products.
    #[inline(always)]
    fn splat_factor(self, value: u64) -> Self::Vector {
        self.splat(value)
    }
    /// Loads the first `LANES` values; panics if there are fewer. So do the other loads.
    fn load(self, from: &[u64]) -> Self::Vector;
    fn load_u32(self, from: &[u32]) -> Self::Vector;
    fn load_u16(self, from: &[u16]) -> Self::Vector;
    fn load_u8(self, from: &[u8]) -> Self::Vector;
    fn store(self, to: &mut [u64], value: Self::Vector);
    /// Loads up to `LANES` values, and zeros for the missing ones.
    fn load_partial(self, from: &[u64]) -> Self::Vector;
    fn store_partial(self, to: &mut [u64], value: Self::Vector);
    /// Hints that the cache line at this address is needed soon. It may be any address.
    fn prefetch<T>(self, address: *const T);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The low 64 bits of each product.
    fn wrapping_mul(self, a: Self::Vector, factor: u64) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `bits` is below 64, here and in `shift_right`.
    fn shift_left(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shift_right(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn is_zero(self, a: Self::Vector) -> bool;

    /// `sum + a·b` with the lanes read as `f64`, fused or not.
    fn float_mul_add(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn float_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Whether the three methods below have instructions of their own.
    #[inline(always)]
    fn has_short_products(self) -> bool {
        false
    }

    /// The value in both halves of each lane.
    #[inline(always)]
    fn splat_halves(self, value: u32) -> Self::Vector {
        self.splat(u64::from(value) << 32 | u64::from(value))
    }

    /// Loads four values into each lane, as 16 bits each, the first lowest.
    #[inline(always)]
    fn load_shorts<T: Short>(self, from: &[T]) -> Self::Vector {
        let mut lanes = [0; MAX_LANES];
        for (lane, four) in lanes.iter_mut().zip(from[..4 * Self::LANES].chunks(4)) {
            *lane = four.iter().rfold(0, |high, &short| high << 16 | u64::from(short.into() as u16));
        }
        self.load(&lanes)
    }

    /// `sum + a₀·b₀ + a₁·b₁` modulo 2³² in each half of a lane, where the factors are its signed halves.
    #[inline(always)]
    fn short_mul_add(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let [sum, a, b] = [sum, a, b].map(|vector| to_lanes(self, vector));
        self.load(&std::array::from_fn::<_, MAX_LANES, _>(|lane| {
            let product = |at: u32| i64::from((a[lane] >> at) as i16) * i64::from((b[lane] >> at) as i16);
            let half = |at: u32| (sum[lane] >> at).wrapping_add_signed(product(at) + product(at + 16));
            half(32) << 32 | u64::from(half(0) as u32)
        }))
    }
}

#[inline(always)]
pub fn to_lanes<S: Vectors>(simd: S, vector: S::Vector) -> Lanes {
    let mut lanes = [0; MAX_LANES];
    simd.store(&mut lanes, vector);
    lanes
}
