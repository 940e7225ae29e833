//! The congruence and the bound of each step.
//!
//! Sₖ holds the minors that border the first k pivots. Step k rebuilds two lines of it, called its *sides*: the
//! next row of U, and the next column of L. For M and W, A is bordered by identity matrices.
//!
//! **The congruence.** Bareiss's identity is dₖ₋₁·Sₖ[i,j] = dₖ·Sₖ₋₁[i,j] − Sₖ₋₁[i,k]·Sₖ₋₁[k,j]. Let σₖ = ρₖ·σₖ₋₁ divide
//! all of Sₖ. With Tₖ = Sₖ/σₖ and eₖ = dₖ/σₖ₋₁ it becomes ρₖ·eₖ₋₁·Tₖ[i,j] ≡ −ρₖ₋₁·Tₖ₋₁[i,k]·Tₖ₋₁[k,j] modulo eₖ.
//! The modulus m is the part of eₖ that is prime to ρₖ·eₖ₋₁.
//!
//! **The bound.** Sₖ[i,j]/dₖ = A[i,j] − Σ L[i,t]·U[t,j]/(dₜ₋₁·dₜ) over t ≤ k, and all of those are proved already.

use super::moduli::invert_in_coprime_part;
use ldu_core::matrix::bit_length;
use rug::Integer;
use std::sync::OnceLock;

/// What the next step needs to know of a pivot's row of U and column of L.
#[derive(Clone, Debug, Default)]
pub struct Pivot {
    /// The minor on the diagonal.
    pub minor: Integer,
    /// The entries beside it, in U and in L.
    pub next: [Integer; 2],
    /// The most bits of an entry after it, in U and in L.
    pub bits: [u64; 2],
}

/// All that is known before step k.
pub struct Step {
    /// dₖ.
    minor: Integer,
    /// eₖ₋₁ and eₖ.
    reduced: [Integer; 2],
    /// ρₖ₋₁ and ρₖ.
    ratios: [Integer; 2],
    /// σₖ₋₁ and σₖ.
    pub contents: [Integer; 2],
    /// The entries of Tₖ₋₁ beside its pivot.
    next: [Integer; 2],
    /// For each side, a bound on |Sₖ/dₖ|.
    growth: [Integer; 2],
    /// For each side, the most bits in its line of Tₖ₋₁.
    pub x_bits: [u64; 2],
    /// The results of `modulus` for this step and for the next, where they were found ahead of time.
    known: [OnceLock<(Integer, Integer)>; 2],
}

impl Step {
    /// Step 0, for entries of these bits.
    pub fn first(entry_bits: u64) -> Self {
        let ones = || [1, 1].map(Integer::from);
        let growth = ones().map(|one| one << entry_bits as usize);
        let (minor, next) = (1.into(), Default::default());
        Step {
            minor,
            reduced: ones(),
            ratios: ones(),
            contents: ones(),
            next,
            growth,
            x_bits: [0; 2],
            known: Default::default(),
        }
    }

    /// Goes on to step k + 1. The lines of step k had these `bits`, and `ratio` is ρₖ₊₁.
    pub fn advance(&mut self, pivot: Pivot, bits: [u64; 2], ratio: Integer) {
        // A minor is at least half of 2 to its length.
        let below = bit_length(&self.minor) + bit_length(&pivot.minor) - 2;
        for (side, growth) in self.growth.iter_mut().enumerate() {
            *growth += Integer::from(1) << (bits[side] + pivot.bits[1 - side]).saturating_sub(below) as usize;
        }
        let content = &self.contents[1];
        self.x_bits = bits.map(|bits| quotient_bits(bits, content));
        self.next = pivot.next.map(|entry| entry.div_exact(content));
        shift_in(&mut self.reduced, pivot.minor.div_exact_ref(content).into());
        let content = Integer::from(content * &ratio);
        shift_in(&mut self.contents, content);
        shift_in(&mut self.ratios, ratio);
        shift_in(&mut self.known, OnceLock::new());
        self.minor = pivot.minor;
    }

    /// Each entry of Sₖ is below 2 to this power.
    pub fn bits(&self) -> u64 {
        bit_length(&Integer::from(&self.minor * (&self.growth[0]).max(&self.growth[1])))
    }

    /// m, and the number whose product with Tₖ₋₁[i,k]·Tₖ₋₁[k,j] is congruent to Tₖ[i,j].
    pub fn modulus(&self) -> (Integer, Integer) {
        self.known[0]
            .get()
            .cloned()
            .unwrap_or_else(|| modulus(self.reduced.each_ref(), self.ratios.each_ref()))
    }

    /// Finds the next step's `modulus` from the minor and the ratio that `advance` will get. One thread can do that
    /// while the others finish this step.
    pub fn look_ahead(&self, minor: &Integer, ratio: &Integer) {
        let reduced = Integer::from(minor.div_exact_ref(&self.contents[1]));
        self.known[1].get_or_init(|| modulus([&self.reduced[1], &reduced], [&self.ratios[1], ratio]));
    }

    /// The c with which a side's line of Tₖ is congruent to c times its line of Tₖ₋₁.
    pub fn factor(&self, side: usize, multiplier: &Integer) -> Integer {
        (&self.next[1 - side] * multiplier).into()
    }
}

fn modulus([before, pivot]: [&Integer; 2], [earlier, ratio]: [&Integer; 2]) -> (Integer, Integer) {
    let (modulus, inverse) = invert_in_coprime_part(&Integer::from(ratio * before), pivot);
    (modulus, -inverse * earlier)
}

/// The most bits of a quotient by `divisor`, where the dividend has at most these.
pub fn quotient_bits(bits: u64, divisor: &Integer) -> u64 {
    (bits + 1).saturating_sub(bit_length(divisor))
}

fn shift_in<T>(pair: &mut [T; 2], latest: T) {
    pair[0] = std::mem::replace(&mut pair[1], latest);
}
