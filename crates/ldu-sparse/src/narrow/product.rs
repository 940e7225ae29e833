//! The products of a plan.
//!
//! A node stands for the symbols of its closed lines, in the order of their closing, times a sum of terms. Each term is
//! a minor times some symbols of open lines, in ascending order.

use super::plan::{MOST_LINES, NarrowPlan, union};
use ldu_core::matrix::Entry;
use ldu_core::pivots::is_odd;
use ldu_core::products::multiply;
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// An element of a commutative ring.
pub trait Minor {
    /// 0 or 1.
    fn constant(value: bool) -> Self;
    /// Whether it is 0.
    fn is_zero(&self) -> bool;
    /// Adds a·b, or subtracts it. The result is taken in the context's ring.
    fn add_product(&mut self, factors: [&Self; 2], negate: bool, context: &Context<'_>) -> Result<()>;
    /// Roughly the bytes held.
    fn bytes(&self) -> f64;
}

impl Minor for Entry<'static> {
    #[inline]
    fn constant(value: bool) -> Self {
        value.into()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        Entry::is_zero(self)
    }

    #[inline]
    fn add_product(&mut self, [a, b]: [&Self; 2], negate: bool, context: &Context<'_>) -> Result<()> {
        let sum = if let [Some(sum), Some(a), Some(b)] =
            [&*self, a, b].map(|value| value.to_i64().map(i128::from))
        {
            (if negate { sum - a * b } else { sum + a * b }).into()
        } else {
            context.require(scratch_bytes(a.bits() + b.bits()))?;
            let product = multiply(&a.as_integer(), &b.as_integer(), context);
            (Integer::from(std::mem::replace(self, 0.into())) + if negate { -product } else { product })
                .into()
        };
        *self = context.ring.reduced(sum);
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> f64 {
        integer_bytes(self.bits())
    }
}

/// Memory is counted anew, and progress is reported, at the nodes with this many entries.
const COUNTED_SIZE: u32 = 64;

/// Some lines, as one bit for each place in a list.
type Set = u16;

/// Whether sorting the symbols of `left` and then those of `right` changes the sign.
#[inline]
fn crosses(left: Set, right: Set) -> bool {
    // Each bit becomes the parity of the bits of `right` below it.
    let below = [1, 2, 4, 8].into_iter().fold(right << 1, |bits, shift| bits ^ bits << shift);
    (left & below).count_ones() % 2 == 1
}

/// Gives each place in `set` its own set from `images`.
#[inline]
fn mapped(mut set: Set, images: &[Set; MOST_LINES]) -> Set {
    let mut image = 0;
    while set != 0 {
        (image, set) = (image | images[set.trailing_zeros() as usize], set & (set - 1));
    }
    image
}

impl NarrowPlan {
    /// The determinant, where `entry` gives the entry at each index of the pattern.
    pub fn det<T: Minor>(&self, entry: impl Fn(usize) -> T, context: &Context<'_>) -> Result<T> {
        // The terms of the nodes that wait for their partner, end to end, and where each node starts.
        let (mut terms, mut starts) = (Vec::<(Set, T)>::new(), Vec::new());
        let (mut closed, mut sums, mut places) = (Vec::new(), Vec::new(), vec![usize::MAX; 1 << MOST_LINES]);
        let (mut path, mut holding) = (vec![(self.entries + self.factors.len() - 1, false)], *context);
        while let Some((node, is_ready)) = path.pop() {
            let Some(factors) = node.checked_sub(self.entries).map(|inner| self.factors[inner]) else {
                // The row's symbol comes first in the entry's term.
                let (mut value, is_column_first) = (T::constant(false), self.open[node][0] % 2 == 1);
                value.add_product([&entry(node), &T::constant(true)], is_column_first, context)?;
                starts.push(terms.len());
                terms.extend([(0, T::constant(true)), (0b11, value)]);
                continue;
            };
            let [a, b] = factors.map(|factor| factor as usize);
            if !is_ready {
                path.extend([(node, true), (b, false), (a, false)]);
                continue;
            }
            // The place of each factor's lines among those of both, and of each of those among the node's own.
            let (mut images, mut kept, mut counts, mut closing) =
                ([[0; MOST_LINES]; 2], [0; MOST_LINES], [0; 3], 0);
            for (place, (line, has)) in union(&self.open[a], &self.open[b]).enumerate() {
                for side in (0..2).filter(|&side| has[side]) {
                    images[side][counts[side]] = 1 << place;
                    counts[side] += 1;
                }
                if self.open[node].get(counts[2]) == Some(&line) {
                    kept[place] = 1 << counts[2];
                    counts[2] += 1;
                } else {
                    closing |= 1 << place;
                    closed.push(line as usize);
                }
            }
            // As the larger factor comes first, few nodes wait.
            if self.sizes[node] >= COUNTED_SIZE {
                holding = context
                    .holding(self.bytes() + 3.0 * terms.iter().map(|term| term.1.bytes()).sum::<f64>());
                context.report("minors", closed.len(), 2 * self.order);
            }
            let (middle, start) = (starts.pop().expect("it has two factors"), starts[starts.len() - 1]);
            let (left, right) = terms[start..].split_at_mut(middle - start);
            right.iter_mut().for_each(|term| term.0 = mapped(term.0, &images[1]));
            for (first, x) in left.iter().map(|term| (mapped(term.0, &images[0]), &term.1)) {
                let fits = |term: &&(Set, T)| first & term.0 == 0 && (first | term.0) & closing == closing;
                for (second, y) in right.iter().filter(fits) {
                    // A node is even as a whole, so the second's closed symbols are as odd as its open ones. They
                    // pass the first's open ones. Then all open ones are sorted, and the closing ones move out.
                    let (open, passes) =
                        ((first | second) ^ closing, first.count_ones() & second.count_ones() & 1 == 1);
                    let negate = passes ^ crosses(first, *second) ^ crosses(closing, open);
                    let place = &mut places[usize::from(open)];
                    if *place == usize::MAX {
                        *place = sums.len();
                        sums.push((open, T::constant(false)));
                    }
                    sums[*place].1.add_product([x, y], negate, &holding)?;
                }
            }
            sums.iter().for_each(|sum| places[usize::from(sum.0)] = usize::MAX);
            terms.truncate(start);
            terms.extend(
                sums.drain(..).filter(|sum| !sum.1.is_zero()).map(|(set, sum)| (mapped(set, &kept), sum)),
            );
            context.check()?;
        }
        let (mut det, product) = (T::constant(false), terms.pop().map_or(T::constant(false), |term| term.1));
        det.add_product([&product, &T::constant(true)], is_odd(&closed), context).map(|()| det)
    }
}
