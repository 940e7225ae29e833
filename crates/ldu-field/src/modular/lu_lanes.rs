//! The determinant of a matrix of big integers modulo a vector of primes, by a block LU without pivoting.
//!
//! In Crout's order each entry of the factors is a single sum: its digits times their weights, and the
//! products of a line of L and a line of U. So it is reduced once, and no lane is spent on a triangle's zeros.

use crate::Field;
use crate::matrix::Aligned;
use crate::modular::prime_lanes::{from_lanes, times_power, word_reducer};
use crate::modular::reduce::{digit_count, digits};
use crate::simd::{Lanes, Simd, dispatch, to_lanes};
use crate::tile::load_line;

/// The order of a diagonal block, which is inverted whole.
const BLOCK: usize = 4;

/// The lines beyond a block that meet it in one register tile.
const PAIR: usize = 2;

/// One word for each entry of a tile.
type TileWords = [[u64; BLOCK]; PAIR];

/// A square matrix, padded to whole blocks by an identity, in the digits of one kernel.
#[derive(Debug)]
pub struct LaneDigits {
    order: usize,
    /// For each tile in the order of use, 1 where an entry is negative, and then its two's complement digits.
    words: Vec<TileWords>,
    /// The number of digits of each tile.
    lengths: Vec<usize>,
}

/// Where the tiles of the block at `start` begin: first those on and below it, and then those to its right.
fn tiles(order: usize, start: usize) -> [impl Iterator<Item = usize>; 2] {
    [start, start + BLOCK].map(|first| (first..order).step_by(PAIR))
}

impl LaneDigits {
    /// Whether one sum of this field's kernel holds such a matrix.
    pub fn fits(field: &Field, order: usize, bits: u64) -> bool {
        let limits = field.backend.limits();
        // A product of Winograd's is as large as four, and stands for two.
        limits.lanes > 1
            && 2 * (order + BLOCK) as u64 + bits / u64::from(limits.digit_bits) < limits.max_depth as u64
    }

    /// Roughly the bytes of the digits, if the entries have at most these bits, and those of a call to `dets`.
    pub fn bytes(field: &Field, order: usize, bits: u64) -> (f64, f64) {
        let (limits, entries) = (field.backend.limits(), ((order + BLOCK) as f64).powi(2));
        (
            8.0 * entries * (2.2 + bits as f64 / f64::from(limits.digit_bits)),
            9.0 * entries * limits.lanes as f64,
        )
    }

    /// `entry(row, col)` tells whether an entry is negative, and gives the 64-bit limbs of its magnitude.
    /// The matrix must fit.
    pub fn new<L: AsRef<[u64]>>(
        field: &Field,
        size: usize,
        entry: impl Fn(usize, usize) -> (bool, L),
    ) -> Self {
        let (order, bits) = (size.next_multiple_of(BLOCK), field.backend.limits().digit_bits);
        let mut matrix = LaneDigits { order, words: Vec::new(), lengths: Vec::new() };
        for start in (0..order).step_by(BLOCK) {
            let [below, right] = tiles(order, start);
            for (first, is_right) in below.map(|first| (first, false)).chain(right.map(|first| (first, true)))
            {
                let entries: [_; PAIR * BLOCK] = std::array::from_fn(|index| {
                    let (line, place) = (first + index / BLOCK, start + index % BLOCK);
                    let (row, col) = if is_right { (place, line) } else { (line, place) };
                    (row.max(col) < size).then(|| entry(row, col)).ok_or([u64::from(row == col)])
                });
                matrix.push_tile(
                    entries.each_ref().map(|entry| match entry {
                        Ok((is_negative, limbs)) => (*is_negative, limbs.as_ref()),
                        Err(padding) => (false, &padding[..]),
                    }),
                    bits,
                );
            }
        }
        matrix.words.shrink_to_fit();
        matrix
    }

    fn push_tile(&mut self, entries: [(bool, &[u64]); PAIR * BLOCK], bits: u32) {
        let length = entries.iter().map(|entry| digit_count(entry.1, bits)).max().unwrap_or(0);
        let start = self.words.len();
        self.words.resize(start + 1 + length, TileWords::default());
        self.lengths.push(length);
        for (index, (is_negative, limbs)) in entries.into_iter().enumerate() {
            let (mask, mut carry) = ((1 << bits) - 1, u64::from(is_negative));
            let flip = carry * mask;
            self.words[start].as_flattened_mut()[index] = carry;
            for (words, digit) in self.words[start + 1..].iter_mut().zip(digits(limbs, bits)) {
                let sum = (digit ^ flip) + carry;
                (words.as_flattened_mut()[index], carry) = (sum & mask, sum >> bits);
            }
        }
    }

    /// The determinant modulo each field as a plain residue, or `None` for 2 and for a prime that divides a leading
    /// minor whose order is a multiple of four. The fields are no more than the lanes of their kernel, which is that of
    /// the digits. `lines` is memory that is kept between calls.
    pub fn dets(&self, fields: &[Field], lines: &mut LaneLines) -> Vec<Option<u64>> {
        let dets = dispatch!(fields[0].backend, |simd| self.eliminate(simd, fields, lines));
        // A whole digit and one more term are too large a sum for 2.
        fields
            .iter()
            .zip(dets)
            .map(|(field, det)| (det != 0 && field.prime() != 2).then(|| field.to_plain(det)))
            .collect()
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&self, simd: S, fields: &[Field], LaneLines(memory): &mut LaneLines) -> Lanes {
        let (order, primes) = (self.order, Primes::new(simd, fields));
        let (modulus, mut det) = (&primes.modulus, primes.one);
        let mut weights = vec![primes.first_weight; self.lengths.iter().max().map_or(0, |most| most + 1)];
        for place in 1..weights.len() {
            weights[place] = simd.mul_mod(weights[place - 1], primes.radix, modulus);
        }
        // Line i of either factor has i entries, and a block's worth of room to spare.
        let offset = |line: usize| (line * line / 2 + BLOCK * line) * S::LANES;
        if memory.len() != 2 * offset(order) {
            *memory = Aligned::zeros(2 * offset(order));
        }
        let (lower, upper) = memory.split_at_mut(offset(order));
        // The rows of −L and the columns of U, each with the sum of the products of its pairs.
        let mut triangles = [lower, upper].map(|lines| (lines, vec![simd.splat(0); order]));
        let (mut words, mut lengths) = (&self.words[..], self.lengths.iter());
        for start in (0..order).step_by(BLOCK) {
            let mut inverse = [[simd.splat(0); BLOCK]; BLOCK];
            for (triangle, tiles) in tiles(order, start).into_iter().enumerate() {
                triangles.swap(0, triangle);
                let [(lines, terms), (block_lines, block_terms)] = &mut triangles;
                let block: [&[u64]; BLOCK] =
                    std::array::from_fn(|place| &block_lines[offset(start + place)..][..start * S::LANES]);
                for (first, &length) in tiles.zip(&mut lengths) {
                    let own;
                    (own, words) = words.split_at(length + 1);
                    let pair = std::array::from_fn(|line| &lines[offset(first + line)..][..start * S::LANES]);
                    let sums = add_products(simd, weighted_digits(simd, own, &weights, modulus), pair, block);
                    let mut tile = [[simd.splat(0); BLOCK]; PAIR];
                    for line in 0..PAIR {
                        for place in 0..BLOCK {
                            tile[line][place] = simd.reduce(sums[line][place], modulus);
                            if simd.has_winograd() {
                                let excess =
                                    simd.add_mod(terms[first + line], block_terms[start + place], modulus);
                                tile[line][place] = simd.sub_mod(tile[line][place], excess, modulus);
                            }
                        }
                    }
                    if first < start + BLOCK {
                        inverse[first - start..][..PAIR].copy_from_slice(&tile);
                        if first + PAIR == start + BLOCK {
                            det = simd.mul_mod(det, primes.invert_negated(simd, &mut inverse), modulus);
                        }
                        continue;
                    }
                    for (line, mut entries) in (first..).zip(tile) {
                        if triangle == 0 {
                            entries = times_block(simd, entries, &inverse, modulus);
                        }
                        let target = &mut lines[offset(line) + start * S::LANES..][..BLOCK * S::LANES];
                        for (target, entry) in target.chunks_exact_mut(S::LANES).zip(entries) {
                            simd.store(target, entry);
                        }
                        if simd.has_winograd() {
                            terms[line] =
                                simd.add_mod(terms[line], two_products(simd, entries, modulus), modulus);
                        }
                    }
                }
                triangles.swap(0, triangle);
            }
            if simd.is_zero(det) {
                break;
            }
        }
        to_lanes(simd, det)
    }
}

/// The memory of the factors.
#[derive(Debug, Default)]
pub struct LaneLines(Aligned<u64>);

type Sums<S> = [[<S as Simd>::Sum; BLOCK]; PAIR];

/// Sums that reduce to a tile's entries in Montgomery form.
#[inline(always)]
fn weighted_digits<S: Simd>(
    simd: S,
    words: &[TileWords],
    weights: &[S::Vector],
    modulus: &S::Modulus,
) -> Sums<S> {
    let (mut sums, sign) =
        ([[simd.zero_sum(); BLOCK]; PAIR], simd.neg_mod(weights[words.len() - 1], modulus));
    add_weighted(simd, &mut sums, &words[0], sign);
    for (words, &weight) in words[1..].iter().zip(weights) {
        add_weighted(simd, &mut sums, words, weight);
    }
    sums
}

#[inline(always)]
fn add_weighted<S: Simd>(simd: S, sums: &mut Sums<S>, words: &TileWords, weight: S::Vector) {
    for (sum, &word) in sums.as_flattened_mut().iter_mut().zip(words.as_flattened()) {
        *sum = simd.mul_add(*sum, simd.splat_factor(word), weight);
    }
}

/// Adds the inner product of each line of the pair with each of the block. With Winograd's trick each is too
/// large by the products of the pairs of both its lines.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    mut sums: Sums<S>,
    pair: [&[u64]; PAIR],
    block: [&[u64]; BLOCK],
) -> Sums<S> {
    let step = 2 * S::LANES;
    let [a, b, c, d] = block;
    let block =
        a.chunks_exact(step).zip(b.chunks_exact(step)).zip(c.chunks_exact(step).zip(d.chunks_exact(step)));
    for ((first, second), ((a, b), (c, d))) in
        pair[0].chunks_exact(step).zip(pair[1].chunks_exact(step)).zip(block)
    {
        let pair = [load_line(simd, first), load_line(simd, second)];
        for (place, words) in [a, b, c, d].into_iter().enumerate() {
            let [even, odd] = load_line(simd, words);
            for (sums, [x, y]) in sums.iter_mut().zip(pair) {
                sums[place] = match simd.has_winograd() {
                    true => simd.mul_add(sums[place], simd.add(x, odd), simd.add(y, even)),
                    false => simd.mul_add(simd.mul_add(sums[place], x, even), y, odd),
                };
            }
        }
    }
    sums
}

/// a·b + c·d.
#[inline(always)]
fn two_products<S: Simd>(simd: S, [a, b, c, d]: [S::Vector; 4], modulus: &S::Modulus) -> S::Vector {
    simd.reduce_short(simd.mul_add(simd.mul_add(simd.zero_sum(), a, b), c, d), modulus)
}

#[inline(always)]
fn times_block<S: Simd>(
    simd: S,
    row: [S::Vector; BLOCK],
    block: &[[S::Vector; BLOCK]; BLOCK],
    modulus: &S::Modulus,
) -> [S::Vector; BLOCK] {
    let mut product = row;
    for (col, entry) in product.iter_mut().enumerate() {
        let mut sum = simd.zero_sum();
        for (&factor, line) in row.iter().zip(block) {
            sum = simd.mul_add(sum, factor, line[col]);
        }
        *entry = simd.reduce(sum, modulus);
    }
    product
}

/// A prime in each lane.
struct Primes<S: Simd> {
    modulus: S::Modulus,
    one: S::Vector,
    /// The Montgomery form of a digit's radix, and the weight of the lowest digit.
    radix: S::Vector,
    first_weight: S::Vector,
    /// p − 2.
    exponent: S::Vector,
}

impl<S: Simd> Primes<S> {
    #[inline(always)]
    fn new(simd: S, fields: &[Field]) -> Self {
        let (reducer, one) = word_reducer(simd, fields, S::LIMITS.digit_bits);
        let exponent = from_lanes(simd, fields, |field| field.prime() - 2);
        Primes {
            modulus: reducer.modulus,
            one,
            radix: reducer.offset,
            first_weight: reducer.weights[0],
            exponent,
        }
    }

    /// By Fermat's little theorem.
    #[inline(always)]
    fn inverse(&self, simd: S, value: S::Vector) -> S::Vector {
        times_power(simd, (&self.modulus, self.one), self.one, (value, self.exponent))
    }

    /// Replaces a block by its negated inverse, in the lanes that have one, and returns its determinant.
    #[inline(always)]
    fn invert_negated(&self, simd: S, block: &mut [[S::Vector; BLOCK]; BLOCK]) -> S::Vector {
        let (modulus, a) = (&self.modulus, *block);
        // The minors of the first two rows, and of the last two, on each ordered pair of columns.
        let mut minors = [[[simd.splat(0); BLOCK]; BLOCK]; 2];
        for (minors, rows) in minors.iter_mut().zip(a.chunks_exact(2)) {
            for (i, j) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
                let negated = simd.neg_mod(rows[0][j], modulus);
                minors[i][j] = two_products(simd, [rows[0][i], rows[1][j], negated, rows[1][i]], modulus);
                minors[j][i] = simd.neg_mod(minors[i][j], modulus);
            }
        }
        // A cofactor is expanded along the other row of its pair. Each triple makes an even permutation
        // after its column, and an odd row swaps the order of the pair.
        for (col, [i, j, k]) in [[1, 2, 3], [0, 3, 2], [3, 0, 1], [2, 1, 0]].into_iter().enumerate() {
            for row in 0..BLOCK {
                let (minors, mut sum) = (&minors[1 - row / 2], simd.zero_sum());
                for [i, j, k] in [[i, j, k], [j, k, i], [k, i, j]] {
                    sum = simd.mul_add(
                        sum,
                        a[row ^ 1][i],
                        if row % 2 == 0 { minors[j][k] } else { minors[k][j] },
                    );
                }
                block[col][row] = simd.reduce(sum, modulus);
            }
        }
        let det = times_block(simd, a[0], block, modulus)[0];
        let scale = simd.neg_mod(self.inverse(simd, det), modulus);
        for entry in block.as_flattened_mut() {
            *entry = simd.mul_mod(*entry, scale, modulus);
        }
        det
    }
}
