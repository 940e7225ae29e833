//! What the recurrence and the outer product cost, against primes up to the bound.

use crate::Basis;
use crate::driver::Layout;
use ldu_core::cost::Costs;
use ldu_core::{Context, Cutoff};

/// The handicap of a pivot as a modulus, against primes up to the bound.
pub const PIVOT_MODULUS_HANDICAP: Cutoff = Cutoff::new("pivot_modulus_handicap", 1.0, 0.0);
/// The share that `useful_share` finds is multiplied by this. With many primes the tables take longer to make than it
/// counts, and primes alone skip steps.
pub const MOST_SHARE: Cutoff = Cutoff::new("most_share", 0.6, 0.8);

/// The bits of primes that a random matrix needs: those of an entry and of the running bound's growth, but no
/// fewer than a sum of digits has.
pub(super) fn usual_bits(entry_bits: u64, prime_bits: f64) -> f64 {
    f64::max(entry_bits as f64 + 32.0, prime_bits + 16.0)
}

/// The cost of a line of `len` integers of t digits each. An integer takes t² products. The table and the lanes
/// left empty take as long as `TABLE_LANES` more of them.
fn line_cost(len: f64, digits: f64, costs: Costs) -> f64 {
    const TABLE_LANES: f64 = 16.0;
    const LINE: f64 = 40_000.0;
    LINE + costs.products((len + TABLE_LANES) * digits * (digits + 8.0))
}

/// The cost of an extended gcd on l limbs: `LIMB`·l + `PAIR`·l².
fn inverse_cost(bits: f64) -> f64 {
    const LIMB: f64 = 10_000.0;
    const PAIR: f64 = 50.0;
    bits / 64.0 * (LIMB + PAIR * bits / 64.0)
}

/// The largest share s of their bits that consecutive pivots may have in common, for the recurrence to beat primes
/// alone. `None` if it never does. The `layout` has a part for each of its `steps`, with two lines of which `sides`
/// are computed, and one prime costs `image`.
///
/// With t primes for the whole bound, the recurrence needs s·t more than the usual ones. Each of them adds a row and
/// a column to the tables, which makes 1 + 2s times the products.
pub fn useful_share(
    (layout, steps, sides): (&Layout, usize, usize),
    image: f64,
    entry_bits: u64,
    context: &Context<'_>,
) -> Option<f64> {
    /// The scalar work on a step's bound and constants.
    const STEP: f64 = 150_000.0;
    /// The work on its tables, for each prime and each limb of the pivot.
    const TABLE_WORD: f64 = 1200.0;
    let (costs, handicap) = (context.costs(), PIVOT_MODULUS_HANDICAP.of(context));
    if context.prime().is_some() || steps == 0 {
        return None;
    }
    if handicap == 0.0 {
        return Some(MOST_SHARE.of(context));
    }
    let all = image * layout.most_bits() / costs.prime_bits;
    let (mut by_primes, mut lines) = (all + layout.bases_cost(context), 0.0);
    let usual = (usual_bits(entry_bits, costs.prime_bits) / costs.prime_bits).ceil();
    // Each row and column has a gcd for its content.
    let mut fixed = image * usual + layout.indices(0..1).len() as f64 * inverse_cost(entry_bits as f64);
    for step in 0..steps {
        let (len, bits) = (layout.indices(step..step + 1).len() as f64, layout.bits_of_part(step));
        by_primes += len * Basis::integer_cost(bits / costs.prime_bits, costs);
        lines += sides as f64 * line_cost(len / 2.0, bits / costs.prime_bits, costs);
        fixed += STEP + inverse_cost(bits) + TABLE_WORD * usual * bits / 64.0;
    }
    Some(MOST_SHARE.of(context) * (by_primes / handicap - fixed - lines) / (all + 2.0 * lines))
        .filter(|&share| share > 0.0)
}

/// The cost of an outer product of `lines` lines of `len` integers of these `bits`, less what primes alone would
/// spend on rebuilding them. One prime costs `image`.
pub fn outer_product_cost(
    (lines, len): (usize, usize),
    [bits, entry_bits]: [f64; 2],
    image: f64,
    context: &Context<'_>,
) -> f64 {
    let (costs, lines, len) = (context.costs(), lines as f64, len as f64);
    let digits = bits / costs.prime_bits;
    image * (usual_bits(entry_bits as u64, costs.prime_bits) / costs.prime_bits).ceil()
        + 2.0 * inverse_cost(bits)
        + lines * (line_cost(len, digits, costs) - len * Basis::integer_cost(digits, costs))
}
