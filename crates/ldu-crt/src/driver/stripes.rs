//! Reconstruction across processes, none of which holds all residues or all integers.

use super::residues::{Pile, Residues};
use crate::matrix::Values;
use crate::{Cluster, Context, Result};
use std::ops::Range;

/// A pile is cut for threads only into pieces of at least this many integers, which fill the lanes.
const LEAST_CUT: usize = 64;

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

/// Cuts piles so that each thread gets one. A single pile of a large matrix fills a round.
fn cut_for_threads(piles: Vec<Pile>, threads: usize) -> Vec<Pile> {
    let most = piles.iter().map(words).sum::<usize>().div_ceil(threads);
    let mut cut = Vec::new();
    for pile in piles {
        let (step, len) = (most.div_ceil(pile.primes.len()).max(LEAST_CUT), pile.values.len());
        if len <= step {
            cut.push(pile);
            continue;
        }
        cut.extend((0..len).step_by(step).map(|from| from..len.min(from + step)).map(|piece| Pile {
            values: pile.values.start + piece.start..pile.values.start + piece.end,
            primes: pile.primes.clone(),
            runs: pile.runs.iter().map(|run| run[piece.clone()].to_vec()).collect(),
        }));
    }
    cut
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
        // Rounds must be the same everywhere, and give the threads of any process enough to do.
        let threads = context.gather(vec![context.threads as u64]).concat().into_iter().min().unwrap_or(1);
        let round_words = size * threads as usize * context.tuning.exchange_words;
        let mut piles = std::mem::take(&mut self.piles).into_iter().peekable();
        let mut buffers = Vec::new();
        while piles.peek().is_some() {
            let (mut round, mut taken) = (Vec::new(), 0);
            while let Some(pile) = piles.next_if(|_| taken < round_words) {
                taken += words(&pile);
                round.push(pile);
            }
            let stripes = stripes(&round, size);
            if let Some(cluster) = context.cluster.filter(|_| size > 1) {
                round =
                    context.timed("exchange", || self.exchange_in(&mut buffers, round, &stripes, cluster));
            }
            let values: Result<Values> = self.rebuild(cut_for_threads(round, context.threads), context);
            emit(stripes[index].start, values?)?;
        }
        Ok(())
    }

    /// Sends process k the residues of the integers `wanted[k]`. Returns this process's
    /// piles, complete. Both sides know each run's owner and length, so words go unlabelled,
    /// after one that shows that they do know the same.
    pub(super) fn exchange(
        &self,
        piles: Vec<Pile>,
        wanted: &[Range<usize>],
        cluster: &dyn Cluster,
    ) -> Vec<Pile> {
        self.exchange_in(&mut Vec::new(), piles, wanted, cluster)
    }

    /// The messages received stay in `buffers` and carry the next round's, as touching fresh
    /// memory costs more than copying.
    fn exchange_in(
        &self,
        buffers: &mut Vec<Vec<u64>>,
        piles: Vec<Pile>,
        wanted: &[Range<usize>],
        cluster: &dyn Cluster,
    ) -> Vec<Pile> {
        let (plan, index) = (self.fingerprint(&piles), cluster.index());
        buffers.resize(wanted.len(), Vec::new());
        for message in buffers.iter_mut() {
            message.clear();
            message.push(plan);
        }
        let mut mine = Vec::new();
        for mut pile in piles {
            let cut = |process: usize| {
                let values = overlap(&pile.values, &wanted[process]);
                (!values.is_empty())
                    .then(|| (values.start - pile.values.start..values.end - pile.values.start, values))
            };
            let held = || pile.runs.iter().filter(|run| !run.is_empty());
            for (process, message) in buffers.iter_mut().enumerate().filter(|other| other.0 != index) {
                if let Some((within, _)) = cut(process) {
                    held().for_each(|run| message.extend(&run[within.clone()]));
                }
            }
            if let Some((within, values)) = cut(index) {
                for run in pile.runs.iter_mut().filter(|run| run.len() > within.len()) {
                    *run = run[within.clone()].to_vec();
                }
                mine.push(Pile { values, ..pile });
            }
        }
        *buffers = cluster.exchange(std::mem::take(buffers));
        assert!(buffers.iter().all(|message| message[0] == plan), "the processes disagree on the bounds");
        let mut unread: Vec<&[u64]> = buffers.iter().map(|message| &message[1..]).collect();
        for pile in &mut mine {
            for (run, &prime) in pile.runs.iter_mut().zip(&pile.primes) {
                let owner = self.accepted[prime].1;
                if owner != index {
                    let (words, rest) = unread[owner].split_at(pile.values.len());
                    (*run, unread[owner]) = (words.to_vec(), rest);
                }
            }
        }
        mine
    }

    /// Piles come from bounds in floating point, which two nodes' libraries might round apart.
    fn fingerprint(&self, piles: &[Pile]) -> u64 {
        let primes =
            self.accepted.iter().flat_map(|(assignment, owner)| [assignment.field.prime(), *owner as u64]);
        let cuts = piles.iter().flat_map(|pile| [pile.values.end as u64, pile.primes.len() as u64]);
        let mut hasher = crc32fast::Hasher::new();
        primes.chain(cuts).for_each(|word| hasher.update(&word.to_le_bytes()));
        hasher.finalize().into()
    }
}
