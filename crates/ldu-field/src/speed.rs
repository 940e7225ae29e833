//! How fast each kernel is, and the block sizes that suit it. None of this changes an answer.

use crate::{Blocking, Kernel};

/// What the cost model and the block multiply know of a kernel.
#[derive(Clone, Copy, Debug)]
pub struct Speed {
    /// The time of a product in the block multiply, where that of `avx512ifma` is 1.
    /// To measure it again: `cargo bench -p ldu-benches -- multiply`.
    pub product_cost: f64,
    /// The same for a product of floats. It is not measured: it is 8 over the number of lanes.
    pub float_cost: f64,
    /// The NTT's time over its time on `avx512ifma`. Factors must be that many times as long for it to beat GMP,
    /// and with `None` it never does. To measure it again: `cargo bench -p ldu-benches -- cutoffs/ntt_limbs`.
    pub ntt_slowdown: Option<usize>,
    /// To measure them again: `LDU_KERNEL=NAME cargo bench -p ldu-benches -- cutoffs/blocking`.
    pub blocking: Blocking,
}

/// The figures of `kernel`. Those for x86-64 are from a Zen 5.
#[inline]
pub fn speed(kernel: Kernel) -> Speed {
    let Blocking { depth, rows, parallel_products } = Blocking::TUNED;
    let (product_cost, depth) = match kernel {
        Kernel::Avx512Ifma => (1.0, depth),
        Kernel::Avx512IfmaPlain => (1.4, depth),
        // At this depth a panel and a tile's rows fit the 32 KiB L1 of a Skylake.
        Kernel::Avx512 => (1.2, 160),
        Kernel::Avx2 => (2.4, depth),
        // Not measured: like AVX2, it has 4 to 8 products a cycle. The deepest panel fits its 64 KiB L1.
        Kernel::Neon => (2.4, 248),
        // The deepest panel takes 4 KiB.
        Kernel::Portable => (16.0, 248),
    };
    let parallel_products = (parallel_products as f64 / product_cost) as usize;
    let float_cost = match kernel {
        Kernel::Avx512Ifma | Kernel::Avx512IfmaPlain | Kernel::Avx512 => 1.0,
        Kernel::Avx2 | Kernel::Neon => 2.0,
        Kernel::Portable => 8.0,
    };
    let ntt_slowdown = match kernel {
        Kernel::Avx512Ifma | Kernel::Avx512IfmaPlain => Some(1),
        Kernel::Avx512 | Kernel::Avx2 => Some(2),
        Kernel::Neon | Kernel::Portable => None,
    };
    Speed { ntt_slowdown, product_cost, float_cost, blocking: Blocking { depth, rows, parallel_products } }
}
