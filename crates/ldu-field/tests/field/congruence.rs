use crate::largest_prime;
use ldu_field::{
    Congruence, Field, IntegerLanes, Kernel, LaneFactor, LaneModuli, LanePrime, LaneScratch, is_modulus,
    limits,
};
use ldu_test_support::{kernels, random};
use rug::Integer;
use rug::integer::Order;
use rug::ops::RemRounding;

fn limbs(value: &Integer) -> Vec<u64> {
    value.to_digits(Order::Lsf)
}

fn residue(value: &Integer, field: &Field) -> u64 {
    value.clone().rem_euc(field.prime()).to_u64().unwrap()
}

/// All ones a third of the time, which makes the largest sums.
fn number(random: &mut fastrand::Rng, bits: usize) -> Integer {
    let is_largest = random.u8(..3) == 0;
    let words =
        Vec::from_iter((0..bits.div_ceil(64)).map(|_| if is_largest { u64::MAX } else { random.u64(..) }));
    Integer::from_digits(&words, Order::Lsf).keep_bits(bits as u32)
}

/// Plants y up to the limit of the proof, for x of `steps` digits and a modulus of `length`.
fn check(
    kernel: Kernel,
    primes: &[u64],
    [steps, length]: [usize; 2],
    depth: usize,
    random: &mut fastrand::Rng,
) {
    let (bits, width) = (limits(kernel).prime_bits as usize, 2 * limits(kernel).lanes);
    let (fields, product) =
        (Vec::from_iter(primes.iter().map(|&p| Field::new(p, kernel))), primes.iter().product::<Integer>());
    let mut modulus = number(random, length * bits) + 1u8;
    while modulus.clone().gcd(&product) != 1 {
        modulus += 1;
    }
    let factor = if random.bool() { modulus.clone() - 1u8 } else { number(random, length * bits) % &modulus };
    let (whole, most) = (product.clone() * &modulus, product / 4u8 - (Integer::from(steps) << bits) - 1u8);
    let lanes = random.usize(..width / 2)..width - random.usize(..width / 2);
    let (mut x, mut expected) = (IntegerLanes::default(), Vec::new());
    for lane in 0..width {
        let value = number(random, steps * bits) * random.i8(-1..=1);
        x.set(kernel, lane, value.is_negative(), &limbs(&value));
        let multiple = most.clone() * random.choice([-7, -2, 0, 3, 7]).unwrap() / 7u8;
        expected.extend(lanes.contains(&lane).then(|| value * &factor % &modulus + multiple * &modulus));
    }

    let cofactors = Vec::from_iter(primes.iter().map(|&prime| whole.clone() / prime));
    let cofactor_limbs = Vec::from_iter(cofactors.iter().map(limbs));
    let lane_primes = Vec::from_iter(fields.iter().enumerate().map(|(j, &field)| LanePrime {
        field,
        cofactor: &cofactor_limbs[j],
        residues: [residue(&cofactors[j], &field), residue(&modulus, &field)],
        scale: field.prime() - 1,
    }));
    let y_bits = expected.iter().map(Integer::significant_bits).max().unwrap();
    let moduli = LaneModuli::new(kernel, y_bits.into(), [&limbs(&modulus), &limbs(&whole)], &lane_primes);
    let (quotient, mut table) = ((factor.clone() << ((steps - 1) * bits)) / &modulus, Congruence::default());
    let of_factor = Vec::from_iter(fields.iter().map(|field| residue(&factor, field)));
    table.fill(&moduli, (steps, depth), [&limbs(&factor), &limbs(&quotient)], &of_factor);
    let negated = |field| expected.iter().map(|y| residue(&-y.clone(), field)).collect();
    let (residues, mut scratch) =
        (Vec::from_iter(fields.iter().map(negated)), LaneScratch::new(kernel, depth));
    let signs = table.load(&moduli, &x, &mut scratch);
    table.solve(&moduli, (signs, &mut scratch), (&residues, 0), lanes.clone(), &mut x);

    let scale =
        ((number(random, length * bits + 1) + 1u8) * random.choice([-1, 1]).unwrap()) << random.u32(..150);
    for scale in [None, Some(scale)] {
        let (factor, mut found) = (
            scale.as_ref().map(|scale: &Integer| LaneFactor::new(kernel, scale.is_negative(), &limbs(scale))),
            Vec::new(),
        );
        x.for_each(0..width, factor.as_ref(), &mut scratch, |is_negative, limbs| {
            found.push(Integer::from_digits(limbs, Order::Lsf) * if is_negative { -1 } else { 1 });
        });
        let scaled = expected.iter().map(|y| y.clone() * scale.as_ref().unwrap_or(Integer::ONE));
        assert!(
            found.drain(lanes.clone()).eq(scaled),
            "{kernel}, {} primes, {steps} and {length} digits",
            primes.len()
        );
        assert!(found.iter().all(Integer::is_zero));
    }
}

#[test]
fn planted_integers_come_back_at_every_depth() {
    let random = &mut random();
    for kernel in kernels() {
        let largest = (2..=largest_prime(limits(kernel).prime_bits)).rev().filter(|&p| is_modulus(p));
        let (largest, tiny) =
            (Vec::from_iter(largest.take(300)), Vec::from_iter((3..100).filter(|&p| is_modulus(p))));
        let deepest = limits(kernel).max_depth;
        for steps in (1..40).chain([deepest - 4, deepest - 3, deepest - 1, deepest, 2 * deepest - 5]) {
            for primes in [&largest[..2], &largest[..3 + steps % 7], &tiny[..]] {
                let sizes = [steps, [steps, steps, steps / 2, 0][random.usize(..4)]];
                check(
                    kernel,
                    primes,
                    sizes,
                    [19, 192, deepest][if steps < 40 { steps % 2 } else { 2 }],
                    random,
                );
            }
        }
        check(kernel, &largest, [7, 7], 192, random);
    }
}
