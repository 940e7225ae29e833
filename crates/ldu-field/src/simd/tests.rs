//! Each instruction set against the portable twin, one operation at a time.

use super::portable::Portable;
use super::{Backend, Lanes, MAX_LANES, Simd, dispatch, to_lanes};
use crate::word::{LOW_52, Pair52, Word};
use crate::{Field, is_modulus};
use std::array::from_fn;

/// Not from `ldu_test_support::kernels`, whose `Kernel` belongs to another build of this crate.
fn backends() -> impl Iterator<Item = Backend> {
    crate::Kernel::available().into_iter().filter_map(Backend::detect)
}

/// Results that every instruction set must give bit for bit, from the first lanes of `a` and `b`.
#[inline(always)]
fn word_results<S: Simd>(simd: S, a: &[u64], b: &[u64], factor: u64) -> Vec<Lanes> {
    let (shorts, halves) =
        (Vec::from_iter(a.iter().map(|&a| a as u16)), Vec::from_iter(a.iter().map(|&a| a as u32)));
    // These floats multiply exactly, so fusing changes nothing.
    let floats = |words: &[u64]| Vec::from_iter(words.iter().map(|&word| f64::from(word as i16).to_bits()));
    let (x, y) = (simd.load(&floats(a)), simd.load(&floats(b)));
    let quarters = Vec::from_iter(a.iter().flat_map(|&a| [0, 16, 32, 48].map(|at| (a >> at) as i16)));
    let (a, b, bits) = (simd.load(a), simd.load(b), factor as u32 % 64);
    let results = [
        simd.splat(factor),
        simd.load_u8(&Vec::from_iter(shorts.iter().map(|&short| short as u8))),
        simd.load_u16(&shorts),
        simd.load_u32(&halves),
        simd.add(a, b),
        simd.sub(a, b),
        simd.wrapping_mul(a, factor),
        simd.and(a, b),
        simd.or(a, b),
        simd.xor(a, b),
        simd.shift_left(a, bits),
        simd.shift_right(a, bits),
        simd.float_mul_add(x, y, y),
        simd.float_sub(x, y),
        simd.splat_halves(factor as u32),
        simd.load_shorts(&quarters),
        simd.load_shorts(&Vec::from_iter(quarters.iter().map(|&short| short as i8))),
        simd.short_mul_add(simd.splat(factor), a, b),
    ];
    results.into_iter().map(|result| to_lanes(simd, result)).collect()
}

#[test]
fn each_lane_computes_what_the_portable_twin_does() {
    let mut random = ldu_test_support::random();
    let mut word = || [random.u64(..), 0, u64::MAX, u32::MAX.into()][random.usize(..8).saturating_sub(4)];
    for _ in 0..500 {
        let (a, b, factor): (Lanes, Lanes, _) = (from_fn(|_| word()), from_fn(|_| word()), word());
        for backend in backends() {
            let results = dispatch!(backend, |simd| word_results(simd, &a, &b, factor));
            for lane in 0..backend.limits().lanes {
                let twin = word_results(Portable::<false>, &a[lane..], &b[lane..], factor);
                for (index, (result, twin)) in results.iter().zip(twin).enumerate() {
                    assert_eq!(result[lane], twin[0], "operation {index}, lane {lane}, {backend:?}");
                }
            }
        }
    }
}

#[test]
fn pairs_keep_the_low_52_bits_of_each_value() {
    let mut random = ldu_test_support::random();
    for backend in backends().flat_map(|backend| [backend; 20]) {
        let lanes = backend.limits().lanes;
        let values = Vec::from_iter((0..2 * lanes).map(|_| random.u64(..)));
        let mut pairs = vec![Pair52::default(); values.len() / 2];
        pairs.iter_mut().zip(values.chunks(2)).for_each(|(pair, values)| pair.set(values));
        let line = dispatch!(backend, |simd| simd.load_pairs(&pairs).map(|half| to_lanes(simd, half)));
        for (index, value) in values.iter().enumerate() {
            assert_eq!(line[index / lanes][index % lanes] & LOW_52, value & LOW_52, "{backend:?}");
        }
    }
}

#[test]
fn one_bit_anywhere_is_not_zero() {
    for backend in backends() {
        assert!(dispatch!(backend, |simd| simd.is_zero(simd.splat(0))));
        for bit in 0..64 * backend.limits().lanes {
            let words: Lanes = from_fn(|lane| u64::from(lane == bit / 64) << (bit % 64));
            assert!(!dispatch!(backend, |simd| simd.is_zero(simd.load(&words))), "bit {bit}, {backend:?}");
        }
    }
}

#[test]
fn partial_loads_and_stores_stay_within_their_slice() {
    let words: [u64; MAX_LANES + 1] = from_fn(|index| !(index as u64));
    for (backend, len) in backends().flat_map(|backend| (0..=words.len()).map(move |len| (backend, len))) {
        let expected =
            from_fn(|index| if index < len.min(backend.limits().lanes) { words[index] } else { 0 });
        let (mut loaded, mut stored) = ([0; MAX_LANES + 1], [0; MAX_LANES + 1]);
        dispatch!(backend, |simd| {
            simd.store(&mut loaded, simd.load_partial(&words[..len]));
            simd.store_partial(&mut stored[..len], simd.load(&words));
        });
        assert_eq!([loaded, stored], [expected; 2], "{len} words, {backend:?}");
    }
}

/// The plain residue of `depth`·a·b − a, for forms `a` and `b` and a field in each lane.
#[inline(always)]
fn residues<S: Simd>(simd: S, fields: &[Field], a: &[u64], b: &[u64], depth: usize) -> Lanes {
    let modulus = crate::modular::prime_lanes::word_reducer(simd, fields, 0).0.modulus;
    let lanes = |plain: &[u64]| {
        from_fn::<_, MAX_LANES, _>(|at| fields.get(at).map_or(0, |field| field.to_montgomery(plain[at])))
    };
    let (a, b, mut sum) = (simd.load(&lanes(a)), simd.load(&lanes(b)), simd.zero_sum());
    for _ in 0..depth {
        sum = simd.mul_add(sum, a, b);
    }
    let form = simd.sub_mod(simd.reduce(sum, &modulus), a, &modulus);
    to_lanes(simd, simd.mul_mod(form, simd.splat(1), &modulus))
}

#[test]
fn primes_of_different_lengths_share_a_vector() {
    let mut random = ldu_test_support::random();
    for backend in backends().flat_map(|backend| [backend; 200]) {
        let limits = backend.limits();
        let primes: Lanes = from_fn(|_| {
            let bits = random.u32(2..=limits.prime_bits);
            (2..=random.u64(2..1 << bits)).rfind(|&candidate| is_modulus(candidate)).unwrap()
        });
        let fields = primes.map(|prime| Field::new(prime, backend.kernel()));
        let [a, b]: [Lanes; 2] = from_fn(|_| from_fn(|_| random.u64(..)));
        let depth = random.usize(1..=255);
        let results = dispatch!(backend, |simd| residues(simd, &fields[..limits.lanes], &a, &b, depth));
        for lane in 0..limits.lanes {
            let twin = [Field::new(primes[lane], crate::Kernel::Portable)];
            let twin = residues(Portable::<false>, &twin, &a[lane..], &b[lane..], depth);
            assert_eq!(results[lane], twin[0], "{:?}", fields[lane]);
        }
    }
}
