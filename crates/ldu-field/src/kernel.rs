//! The instruction sets that the arithmetic can run on.

use crate::simd::{Backend, Limits, dispatch};
use strum::{Display, EnumString, VariantNames};

/// The instructions that the inner loops use. Answers do not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownKernel, parse_err_fn = UnknownKernel::new)]
#[non_exhaustive]
pub enum Kernel {
    /// `portable`: 64-bit scalar arithmetic, on any CPU.
    Portable,
    /// `avx2`: 256-bit vectors. It needs AVX2 and FMA.
    Avx2,
    /// `avx512ifma`: 52-bit multiplies on 512-bit vectors, with Winograd's inner product.
    Avx512Ifma,
    /// `avx512ifma-plain`: the same without Winograd's inner product, for CPUs on which
    /// additions compete with multiplies.
    #[strum(serialize = "avx512ifma-plain")]
    Avx512IfmaPlain,
    /// `avx512`: 32-bit multiplies on 512-bit vectors. It needs AVX-512 F, BW, DQ and VL.
    Avx512,
    /// `neon`: 32-bit multiplies on the vectors of 64-bit ARM.
    Neon,
}

/// From the slowest to the one that is chosen first.
const PREFERENCE: [Kernel; 6] = [
    Kernel::Portable,
    Kernel::Neon,
    Kernel::Avx2,
    Kernel::Avx512,
    Kernel::Avx512IfmaPlain,
    Kernel::Avx512Ifma,
];

/// A word that names no kernel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not one of {names}", names = Kernel::VARIANTS.join(", "))]
pub struct UnknownKernel(String);

impl UnknownKernel {
    fn new(name: &str) -> Self {
        UnknownKernel(name.to_owned())
    }
}

impl Kernel {
    /// The kernels that this CPU can run, the preferred one last.
    pub fn available() -> Vec<Kernel> {
        PREFERENCE.into_iter().filter(|&kernel| is_available(kernel)).collect()
    }
}

/// Whether this CPU can run `kernel`.
pub fn is_available(kernel: Kernel) -> bool {
    Backend::detect(kernel).is_some()
}

/// What the arithmetic of `kernel` can hold; that of the portable one if it cannot run.
pub fn limits(kernel: Kernel) -> Limits {
    Backend::for_prime(kernel, 2).limits()
}

/// Runs `work`, as far as it is inlined, compiled with the instructions of `kernel`. Results are the same.
#[inline(always)]
pub fn vectorized<R>(kernel: Kernel, work: impl FnOnce() -> R) -> R {
    dispatch!(Backend::for_prime(kernel, 2), |_simd| work())
}

/// The preferred kernel of this CPU.
pub fn best_kernel() -> Kernel {
    PREFERENCE.into_iter().rfind(|&kernel| is_available(kernel)).unwrap_or(Kernel::Portable)
}
