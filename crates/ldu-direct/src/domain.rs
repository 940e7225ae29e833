//! What the algorithms ask of their scalars.

/// A commutative ring with 1 and without zero divisors, in which exact quotients can be found.
///
/// The value describes the ring (a modulus, say); its elements are plain data. Every operation
/// works in place, so that big elements can reuse their storage.
///
/// # Example
///
/// Polynomials over the integers. The last minor of x·I − B is B's characteristic polynomial.
///
/// ```
#[doc = include_str!("../examples/characteristic_polynomial/polynomials.rs")]
/// use ldu_direct::{Control, Dense, factor};
///
/// let b = [[1, 2], [3, 4]];
/// let a = Dense::from_fn(2, 2, |i, j| polynomial(&[-b[i][j], i64::from(i == j)]));
/// let factors = factor(&Polynomials, a, &Control::new()).unwrap();
/// assert_eq!(factors.pivots[1].minor, polynomial(&[-2, -5, 1]));
/// ```
pub trait Domain: Sync {
    /// A member of the ring.
    type Element: Clone + Send + Sync;

    /// The element 0. Zero blocks are filled with it, so it should not allocate.
    fn zero(&self) -> Self::Element;

    /// The element 1.
    fn one(&self) -> Self::Element;

    /// Whether `x` is 0.
    fn is_zero(&self, x: &Self::Element) -> bool;

    /// `x ← x·y`.
    fn multiply(&self, x: &mut Self::Element, y: &Self::Element);

    /// `sum ← sum + x·y`.
    fn add_product(&self, sum: &mut Self::Element, x: &Self::Element, y: &Self::Element);

    /// `sum ← sum − x·y`.
    fn sub_product(&self, sum: &mut Self::Element, x: &Self::Element, y: &Self::Element);

    /// The map `x ← x/divisor`, which is only applied to multiples of the nonzero `divisor`.
    ///
    /// One divisor serves a whole block, so a field can invert it here, once.
    fn exact_divider(&self, divisor: &Self::Element) -> impl Fn(&mut Self::Element) + Sync;
}
