//! From any diagonal to one in which each entry divides the next.

use super::invariants::Invariants;
use ldu_core::Result;
use rug::Integer;

/// Positive diagonal entries that divide each other, ascending. Each has a member, such as its lines in the multipliers.
pub struct Chain<T> {
    runs: Vec<(Integer, Vec<T>)>,
}

/// The rows of a step on two lines.
pub type Weights = [[Integer; 2]; 2];

impl<T> Chain<T> {
    pub fn new() -> Self {
        Chain { runs: Vec::new() }
    }

    /// Takes in a positive entry. Where it and another must become their gcd and lcm, in this order, `combine` gets
    /// their members and their old values.
    ///
    /// The other is the largest entry that it does not divide, so their lcm fits in above that. The gcd goes on, and
    /// is at most half as large.
    pub fn insert(
        &mut self,
        mut value: Integer,
        mut member: T,
        mut combine: impl FnMut([&mut T; 2], [&Integer; 2]) -> Result<()>,
    ) -> Result<()> {
        loop {
            let place = self.runs.partition_point(|run| !run.0.is_divisible(&value));
            let Some((other, members)) =
                self.runs[..place].last_mut().filter(|run| !value.is_divisible(&run.0))
            else {
                self.put(place, value, member);
                return Ok(());
            };
            let mut partner = members.pop().expect("no run is empty");
            combine([&mut member, &mut partner], [&value, other])?;
            let (common, is_emptied) = (Integer::from(value.gcd_ref(other)), members.is_empty());
            let multiple = value.div_exact(&common) * &*other;
            self.put(place, multiple, partner);
            if is_emptied {
                self.runs.remove(place - 1);
            }
            value = common;
        }
    }

    fn put(&mut self, place: usize, value: Integer, member: T) {
        match self.runs.get_mut(place).filter(|run| run.0 == value) {
            Some(run) => run.1.push(member),
            None => self.runs.insert(place, (value, vec![member])),
        }
    }

    /// The entries, and their members in the same order.
    pub fn into_parts(self) -> (Invariants, Vec<T>) {
        let (mut invariants, mut all) = (Invariants::default(), Vec::new());
        for (value, members) in self.runs {
            invariants.push(value, members.len());
            all.extend(members);
        }
        (invariants, all)
    }
}

/// The steps on the rows and on the columns that take diag(a, b) to the diagonal of their gcd and lcm.
pub fn combining_steps([a, b]: [&Integer; 2]) -> [Weights; 2] {
    let (common, s, t) = a.clone().extended_gcd(b.clone(), Integer::new());
    let [a, b] = [a, b].map(|value| Integer::from(value.div_exact_ref(&common)));
    // Now s·a + t·b = 1, so both steps have determinant 1.
    let right = [[1.into(), 1.into()], [-Integer::from(&t * &b), Integer::from(&s * &a)]];
    [[[s, t], [-b, a]], right]
}
