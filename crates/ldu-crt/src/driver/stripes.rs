//! Reconstruction across processes, none of which holds all residues or all integers.

use super::residues::{Block, Residues};
use ldu_core::Cutoff;
use ldu_core::matrix::Values;
use ldu_core::{Cluster, Context, Result};
use std::ops::Range;

/// A process receives about this many words in one exchange.
const EXCHANGE_WORDS: Cutoff = Cutoff::new("exchange_words", (1 << 18) as f64, 16.0);

/// A block is cut for threads only into pieces of at least this many integers, which fill the lanes.
const LEAST_CUT: usize = 64;

fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Cuts the integers of consecutive blocks into `count` ranges with equal bytes of residues.
fn stripes(blocks: &[Block], count: usize) -> Vec<Range<usize>> {
    let total: usize = blocks.iter().map(Block::words).sum();
    let cut = |stripe: usize| {
        let mut rest = (total as u128 * stripe as u128 / count as u128) as usize;
        for block in blocks {
            if rest < block.words() {
                return block.values.start + rest / block.primes.len();
            }
            rest -= block.words();
        }
        blocks.last().map_or(0, |block| block.values.end)
    };
    (0..count).map(|stripe| cut(stripe)..cut(stripe + 1)).collect()
}

/// Cuts blocks so that each thread gets one. A single block of a large matrix fills a round.
fn cut_for_threads(blocks: Vec<Block>, threads: usize) -> Vec<Block> {
    let most = blocks.iter().map(Block::words).sum::<usize>().div_ceil(threads);
    let mut cut = Vec::new();
    for block in blocks {
        let (step, len) = (most.div_ceil(block.primes.len()).max(LEAST_CUT), block.values.len());
        if len <= step {
            cut.push(block);
            continue;
        }
        cut.extend((0..len).step_by(step).map(|from| from..len.min(from + step)).map(|piece| Block {
            values: block.values.start + piece.start..block.values.start + piece.end,
            primes: block.primes.clone(),
            runs: block.runs.iter().map(|run| run[piece.clone()].to_vec()).collect(),
        }));
    }
    cut
}

impl Residues {
    /// Rebuilds this process's share of the integers, a bounded amount at a time, and gives
    /// each stretch to `emit` with the index of its first integer. Indices ascend.
    pub fn for_each_stripe(
        mut self,
        context: &Context<'_>,
        mut emit: impl FnMut(usize, Values) -> Result<()>,
    ) -> Result<()> {
        let (index, size) = context.place();
        // Rounds must be the same everywhere, and give the threads of any process enough to do.
        let threads = context.gather(vec![context.threads as u64]).concat().into_iter().min().unwrap_or(1);
        let round_words = size * threads as usize * EXCHANGE_WORDS.count(context);
        let mut blocks = std::mem::take(&mut self.blocks).into_iter().peekable();
        let mut buffers = Vec::new();
        while blocks.peek().is_some() {
            let (mut round, mut taken) = (Vec::new(), 0);
            while let Some(mut block) = blocks.next_if(|_| taken < round_words) {
                self.expand(&mut block);
                taken += block.words();
                round.push(block);
            }
            let stripes = stripes(&round, size);
            if let Some(cluster) = context.cluster.filter(|_| size > 1) {
                round =
                    context.timed("exchange", || self.exchange_in(&mut buffers, round, &stripes, cluster));
            }
            let values = self.rebuild(cut_for_threads(round, context.threads), None, context)?;
            emit(stripes[index].start, values)?;
        }
        Ok(())
    }

    /// Sends process k the residues of the integers `wanted[k]`. Returns this process's
    /// blocks, complete. Both sides know each run's owner and length, so words go unlabelled,
    /// after one that shows that they do know the same.
    pub(super) fn exchange(
        &self,
        blocks: Vec<Block>,
        wanted: &[Range<usize>],
        cluster: &dyn Cluster,
    ) -> Vec<Block> {
        self.exchange_in(&mut Vec::new(), blocks, wanted, cluster)
    }

    /// The messages received stay in `buffers` and carry the next round's, as touching fresh
    /// memory costs more than copying.
    fn exchange_in(
        &self,
        buffers: &mut Vec<Vec<u64>>,
        blocks: Vec<Block>,
        wanted: &[Range<usize>],
        cluster: &dyn Cluster,
    ) -> Vec<Block> {
        let (plan, index) = (self.fingerprint(&blocks), cluster.index());
        buffers.resize(wanted.len(), Vec::new());
        for message in buffers.iter_mut() {
            message.clear();
            message.push(plan);
        }
        let mut mine = Vec::new();
        for mut block in blocks {
            let cut = |process: usize| {
                let values = overlap(&block.values, &wanted[process]);
                (!values.is_empty())
                    .then(|| (values.start - block.values.start..values.end - block.values.start, values))
            };
            let held = || block.runs.iter().filter(|run| !run.is_empty());
            for (process, message) in buffers.iter_mut().enumerate().filter(|other| other.0 != index) {
                if let Some((within, _)) = cut(process) {
                    held().for_each(|run| message.extend(&run[within.clone()]));
                }
            }
            if let Some((within, values)) = cut(index) {
                for run in block.runs.iter_mut().filter(|run| run.len() > within.len()) {
                    *run = run[within.clone()].to_vec();
                }
                mine.push(Block { values, ..block });
            }
        }
        *buffers = cluster.exchange(std::mem::take(buffers));
        assert!(buffers.iter().all(|message| message[0] == plan), "the processes disagree on the bounds");
        let mut unread: Vec<&[u64]> = buffers.iter().map(|message| &message[1..]).collect();
        for block in &mut mine {
            for (run, &prime) in block.runs.iter_mut().zip(&block.primes) {
                let owner = self.accepted[prime].1;
                if owner != index {
                    let (words, rest) = unread[owner].split_at(block.values.len());
                    (*run, unread[owner]) = (words.to_vec(), rest);
                }
            }
        }
        mine
    }

    /// Blocks come from bounds in floating point, which two nodes' libraries might round apart.
    fn fingerprint(&self, blocks: &[Block]) -> u64 {
        let primes =
            self.accepted.iter().flat_map(|(assignment, owner)| [assignment.field.prime(), *owner as u64]);
        let cuts = blocks.iter().flat_map(|block| [block.values.end as u64, block.primes.len() as u64]);
        let mut hasher = crc32fast::Hasher::new();
        primes.chain(cuts).for_each(|word| hasher.update(&word.to_le_bytes()));
        hasher.finalize().into()
    }
}
