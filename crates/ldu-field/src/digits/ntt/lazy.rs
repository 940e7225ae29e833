//! Arithmetic modulo a prime p just below 2⁵⁰ that reduces no further than it must (Harvey, 2014).

use crate::Field;
use crate::simd::Simd;

/// A factor that is the same in all lanes, with a quotient by p that makes its products cheap (Shoup).
#[derive(Clone, Copy, Debug)]
pub struct Constant(pub u64, pub u64);

pub type Vector<L> = <<L as Lazy>::Simd as crate::simd::Vectors>::Vector;

/// Lanes are *small* or, within twice that bound, *loose*. A lane of zero bits is a small 0.
pub trait Lazy: Copy {
    type Simd: Simd;
    /// Whether `multiply` divides by Montgomery's R.
    const DIVIDES: bool;

    fn new(simd: Self::Simd, field: &Field) -> Self;
    fn simd(&self) -> Self::Simd;
    fn constant(plain: u64, prime: u64) -> Constant;
    /// The constant of −w, for w ≠ 0.
    fn negated(constant: Constant, prime: u64) -> Constant;

    /// Small lanes from any words.
    fn of_words(&self, words: Vector<Self>) -> Vector<Self>;
    /// From small lanes, those in `0..p`: in this arithmetic, and as words.
    fn least(&self, a: Vector<Self>) -> [Vector<Self>; 2];
    /// From loose to small.
    fn shrink(&self, a: Vector<Self>) -> Vector<Self>;
    /// From loose to small.
    fn times(&self, a: Vector<Self>, constant: Constant) -> Vector<Self>;
    /// From small to loose.
    fn plus(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// From small to loose.
    fn minus(&self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// Each of the two loose vectors from `start` on is a polynomial modulo x^`LANES` − its twist. Gives the
    /// small sums of their products.
    fn multiply(&self, terms: &[[&[u64]; 2]], start: usize, twists: [Constant; 2]) -> [Vector<Self>; 2];
}

/// Runs the body with `$lazy` as the type of the backend's arithmetic, and `$simd` as its instruction set.
macro_rules! dispatch_lazy {
    (@enabled $simd:ident, $lazy:ident = $type:ty, $body:expr) => {{
        type $lazy = $type;
        $crate::simd::Simd::enable($simd, #[inline(always)] || $body)
    }};
    ($backend:expr, |$simd:ident, $lazy:ident| $body:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Ifma($simd) => {
                dispatch_lazy!(@enabled $simd, $lazy = $crate::digits::ntt::words::Words<$crate::simd::ifma::Ifma>, $body)
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Backend::Avx2($simd) => dispatch_lazy!(@enabled $simd, $lazy = $crate::digits::ntt::floats::Floats, $body),
            _ => {
                let $simd = $crate::simd::portable::Portable::<false>;
                dispatch_lazy!(@enabled $simd, $lazy = $crate::digits::ntt::words::Words<$crate::simd::portable::Portable<false>>, $body)
            }
        }
    };
}
pub(super) use dispatch_lazy;
