//! The determinant from a known divisor, with primes for the cofactor alone.

use ldu_core::matrix::{bit_length, residue};
use ldu_core::{Context, Result};
use ldu_crt::checkpoint::{self, Key};
use ldu_crt::driver::{self, Image, Layout, Part, Task, Verdict};
use ldu_field::Field;
use rug::Integer;
use rug::integer::Order;

/// These name the two tasks in checkpoints.
const DIVISOR_LABEL: u64 = 7;
const COFACTOR_LABEL: u64 = 8;

/// A way to find one matrix's determinant modulo many primes. The methods are those of `Task`.
pub trait DetImages: Sync {
    type Workspace: Default + Send;

    fn key(&self, label: &[u64]) -> Key;
    fn bytes(&self) -> (f64, f64);
    fn batch(&self, primes: usize) -> usize;
    fn prepare(&self, fields: Vec<Field>, workspace: &mut Self::Workspace, context: &Context<'_>);
    /// A plain residue, or `None` for a prime that this way cannot use.
    fn det(&self, field: &Field, workspace: &mut Self::Workspace, context: &Context<'_>) -> Option<u64>;
}

struct Cofactor<'a, D> {
    images: D,
    divisor: &'a Integer,
    layout: Layout,
}

/// A bound on the quotient by `divisor` of a magnitude that is at most 2^`bits`.
pub fn cofactor_bits(bits: f64, divisor: &Integer) -> f64 {
    (bits - (bit_length(divisor) - 1) as f64).max(0.0)
}

/// `divisor` is positive and divides the determinant, whose magnitude is at most 2^`bits`.
pub fn det_from_divisor<D: DetImages>(
    images: D,
    first: D::Workspace,
    bits: f64,
    divisor: Integer,
    context: &Context<'_>,
) -> Result<Integer> {
    let bits = cofactor_bits(bits, &divisor);
    let task =
        Cofactor { images, divisor: &divisor, layout: Layout::new(&[Part { len: 1, bits }], 0.0, context)? };
    let residues = driver::residues(&task, first, context)?;
    context.record(if divisor == 1 { "primes" } else { "divisor and primes" });
    Ok(residues.into_values(context)?.get(0).to_integer() * divisor)
}

impl<D: DetImages> Task for Cofactor<'_, D> {
    type Workspace = D::Workspace;

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn bytes(&self) -> (f64, f64) {
        self.images.bytes()
    }

    fn key(&self) -> Option<Key> {
        Some(self.images.key(&[vec![COFACTOR_LABEL], self.divisor.to_digits(Order::Lsf)].concat()))
    }

    fn batch(&self, primes: usize) -> usize {
        self.images.batch(primes)
    }

    fn prepare(&self, fields: Vec<Field>, workspace: &mut D::Workspace, context: &Context<'_>) {
        self.images.prepare(fields, workspace, context);
    }

    fn image(
        &self,
        field: &Field,
        workspace: &mut D::Workspace,
        image: &mut Image<'_>,
        context: &Context<'_>,
    ) -> Result<Verdict> {
        let divisor = residue(&self.divisor.into(), field.prime());
        let Some(det) = (divisor != 0).then(|| self.images.det(field, workspace, context)).flatten() else {
            return Ok(Verdict::Unlucky);
        };
        if let Some([cofactor]) = image.part(0) {
            *cofactor = field.mul(det, field.inverse(field.to_montgomery(divisor)));
        }
        Ok(Verdict::Accepted)
    }
}

/// The divisor in the checkpoint, or else a new one, which is saved. Saved cofactors are of
/// use only with the divisor that they belong to.
pub fn remembered_divisor(
    key: impl FnOnce(&[u64]) -> Key,
    context: &Context<'_>,
    find: impl FnOnce() -> Result<Option<Integer>>,
) -> Result<Integer> {
    let find = || Ok(find()?.unwrap_or_else(|| 1.into()));
    let Some(checkpoint) = checkpoint::Checkpoint::of(context) else {
        return find();
    };
    let task = key(&[DIVISOR_LABEL]);
    let own = checkpoint.list(&task)?.first().and_then(|&name| checkpoint.load(&task, name));
    let saved = context.gather(own.unwrap_or_default());
    if let Some(limbs) = saved.iter().find(|limbs| limbs.last().is_some_and(|&top| top != 0)) {
        return Ok(Integer::from_digits(limbs, Order::Lsf));
    }
    let divisor: Integer = find()?;
    if context.place().0 == 0 {
        checkpoint.save(&task, [0, 0], &[divisor.to_digits(Order::Lsf)])?;
    }
    Ok(divisor)
}
