//! Reconstruction across processes, none of which holds all residues or all integers.

use super::residues::{Pile, Residues};
use crate::matrix::Values;
use crate::{Cluster, Context, Result};
use std::ops::Range;

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

fn words(pile: &Pile) -> usize {
    pile.values.len() * pile.primes.len()
}

/// Cuts the integers of consecutive piles into `count` ranges with equal bytes of residues.
fn stripes(piles: &[Pile], count: usize) -> Vec<Range<usize>> {
    let total: usize = piles.iter().map(words).sum();
    let cut = |stripe: usize| {
        let mut rest = (total as u128 * stripe as u128 / count as u128) as usize;
        for pile in piles {
            if rest < words(pile) {
                return pile.values.start + rest / pile.primes.len();
            }
            rest -= words(pile);
        }
        piles.last().map_or(0, |pile| pile.values.end)
    };
    (0..count).map(|stripe| cut(stripe)..cut(stripe + 1)).collect()
}

impl Residues {
    /// Rebuilds this process's share of the integers, a bounded amount at a time, and gives
    /// each stretch to `emit` with the index of its first integer. Indices ascend.
    pub fn for_each_stripe<E: From<crate::Stop>>(
        mut self,
        context: &Context<'_>,
        mut emit: impl FnMut(usize, Values) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let (index, size) = context.place();
        let mut piles = std::mem::take(&mut self.piles).into_iter().peekable();
        while piles.peek().is_some() {
            let (mut round, mut taken) = (Vec::new(), 0);
            while let Some(pile) = piles.next_if(|_| taken < size * context.tuning.exchange_words) {
                taken += words(&pile);
                round.push(pile);
            }
            let stripes = stripes(&round, size);
            if let Some(cluster) = context.cluster.filter(|_| size > 1) {
                round = context.timed("exchange", || self.exchange(round, &stripes, cluster));
            }
            let values: Result<Values> = self.rebuild(round, context);
            emit(stripes[index].start, values?)?;
        }
        Ok(())
    }

    /// Sends process k the residues of the integers `wanted[k]`. Returns this process's
    /// piles, complete. Both sides know each run's owner and length, so words go unlabelled.
    pub(super) fn exchange(
        &self,
        piles: Vec<Pile>,
        wanted: &[Range<usize>],
        cluster: &dyn Cluster,
    ) -> Vec<Pile> {
        let mut outgoing = vec![Vec::new(); wanted.len()];
        let mut mine = Vec::new();
        for pile in piles {
            for (message, wanted) in outgoing.iter_mut().zip(wanted) {
                let shared = overlap(&pile.values, wanted);
                for run in pile.runs.iter().filter(|run| !run.is_empty() && !shared.is_empty()) {
                    message.extend(&run[shared.start - pile.values.start..][..shared.len()]);
                }
            }
            let values = overlap(&pile.values, &wanted[cluster.index()]);
            if !values.is_empty() {
                mine.push(Pile { values, primes: pile.primes, runs: Vec::new() });
            }
        }
        let incoming = cluster.exchange(outgoing);
        let mut unread: Vec<&[u64]> = incoming.iter().map(Vec::as_slice).collect();
        for pile in &mut mine {
            for &prime in &pile.primes {
                let (owner, run);
                owner = self.accepted[prime].1;
                (run, unread[owner]) = unread[owner].split_at(pile.values.len());
                pile.runs.push(run.to_vec());
            }
        }
        mine
    }
}
