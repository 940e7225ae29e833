//! Lines that are all multiples of one line, modulo m.

use super::journal::Journal;
use super::line::{Line, Source, Successor};
use super::moduli::{self, Moduli, lane_factor, quotient_modulo};
use super::runs::{Run, gather};
use crate::driver::{Supply, Task};
use ldu_core::matrix::{Values, bit_length, residue};
use ldu_core::{Context, Result, integer_bytes};
use ldu_field::Congruence;
use rug::Integer;

/// A thread takes this many lines at a time, and the first time only one, in case they turn out too long.
const LINES: usize = 16;

/// Part `first_part` + t of a task is congruent to `multiplier`·`factors[t]`·`line` modulo `modulus`.
pub struct OuterProduct<'a> {
    pub line: &'a Values,
    pub factors: &'a Values,
    pub multiplier: &'a Integer,
    pub modulus: &'a Integer,
    pub first_part: usize,
}

/// An integer that is congruent to the true one modulo the second number, but longer than was allowed.
pub struct TooLong(pub Integer, pub Integer);

impl OuterProduct<'_> {
    /// The integers times `scale`, on every process. Before that, each is congruent to the true one modulo m and primes
    /// of `prime_bits`, which have been run, and is below 2^`most_bits`.
    ///
    /// With a `denominator`, the true integers are the task's times that, divided by the task's part 0.
    pub fn rebuild<T: Task>(
        &self,
        supply: &Supply<'_, T>,
        prime_bits: f64,
        (denominator, scale): (Option<&Integer>, &Integer),
        most_bits: u64,
        context: &Context<'_>,
    ) -> Result<Result<Values, TooLong>> {
        let (layout, parts) = (supply.task.layout(), self.first_part..self.first_part + self.factors.len());
        let (fields, first) =
            supply.part(if denominator.is_some() { 0 } else { parts.start }, prime_bits, context);
        let rescale = |j: usize| {
            denominator.map_or(1, |own| {
                quotient_modulo(&fields[j], residue(&own.into(), fields[j].prime()), first[j][0])
            })
        };
        let moduli = Moduli::new(self.modulus.clone(), &fields, None, rescale, context);
        let (len, bits) = (self.line.len(), bit_length(&moduli.product));
        let mut values = Values::default();
        context.require(
            supply.bytes()
                + (len * parts.len()) as f64 * integer_bytes(bits + bit_length(scale))
                + context.threads as f64 * Line::bytes(len, moduli::digits(bits, context), 1),
        )?;
        values.reserve(len * parts.len());
        let (mut line, factor) = (Line::new(len, context), lane_factor(scale, context));
        self.line.iter().enumerate().for_each(|(place, value)| line.set(place, &value, context));
        let compute = |lines: &[(usize, Vec<Vec<u64>>)]| {
            let mut table = Congruence::default();
            let each = |(part, residues): &(usize, Vec<Vec<u64>>)| {
                let c = Integer::from(self.multiplier * &*self.factors.get(part - parts.start).as_integer());
                context.timed("tables", || moduli.fill(&mut table, c, self.line.max_bits(), context));
                let successor =
                    Successor { moduli: &moduli, table: &table, residues, factor: factor.as_ref() };
                let run = || successor.run(Source::Kept(line.panels()), 0..len, 0, context);
                Ok((layout.indices(*part..*part).start, context.timed("outer product", run)?))
            };
            lines.iter().map(each).collect::<Result<Vec<Run>>>()
        };

        // Saved lines passed the check below, so they are the true integers times this.
        let saved_as = denominator.map_or(scale.clone(), |denominator| (denominator * scale).into());
        let mut journal = Journal::open(supply.task, parts.clone(), &saved_as, context)?;
        let (process, processes) = context.place();
        let threads =
            context.gather(vec![context.threads as u64]).concat().into_iter().min().unwrap_or(1) as usize;
        let mut start = parts.start;
        while start < parts.end {
            let each = if start == parts.start { 1 } else { LINES };
            let first = layout.indices(start..start).start;
            let in_stretch =
                journal.as_ref().map_or(usize::MAX, |journal| (journal.stretch(first).end - first) / len);
            let round = start..parts.end.min(start + in_stretch.min(each * threads * processes));
            let is_own = |part: &usize| part % processes == process;
            let wanted =
                Vec::from_iter(round.clone().filter(is_own).map(|part| layout.indices(part..part + 1)));
            let recalled = journal.as_mut().and_then(|journal| journal.recall(&wanted, context));
            let is_new = recalled.is_none();
            let runs = match recalled {
                Some(runs) => runs,
                None => {
                    let lines = round.clone().map(|part| (part, supply.part(part, prime_bits, context).1));
                    let own = Vec::from_iter(lines.filter(|line| is_own(&line.0)));
                    let shares = own.chunks(own.len().div_ceil(4 * context.threads).max(1)).collect();
                    context.map(shares, compute)?.into_iter().flatten().collect()
                }
            };
            // A product has at least the bits of both factors, less one.
            let limit = most_bits.saturating_add(bit_length(scale) - 1);
            let long = runs.iter().filter(|run| is_new && run.1.max_bits() > limit).take(1).map(
                |(first, values)| {
                    (*first, values.iter().filter(|value| value.bits() > limit).take(1).collect())
                },
            );
            if let Some((_, long)) = gather(long.collect(), context).first() {
                return Ok(Err(TooLong(long.get(0).to_integer().div_exact(scale), moduli.product)));
            }
            if let Some(journal) = journal.as_mut().filter(|_| is_new) {
                journal.record(&runs, layout.indices(round.clone()), context)?;
            }
            gather(runs, context).into_iter().for_each(|run| values.append(run.1));
            start = round.end;
            context.report("reconstruction", start - parts.start, parts.len());
        }
        context.record("outer product");
        Ok(Ok(values))
    }
}
