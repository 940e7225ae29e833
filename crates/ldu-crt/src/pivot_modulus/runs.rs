//! Runs of consecutive integers of a task: who rebuilds which, and how they are written as words.

use ldu_core::Context;
use ldu_core::matrix::{Values, signed_limbs};
use std::ops::Range;

/// Places are dealt out this many at a time, which is whole panels on every kernel.
const STRIP: usize = 16;

/// The index of the first integer, and the integers.
pub type Run = (usize, Values);

/// This process's share of `places`, cut so that each thread gets some. A place always goes to the same process.
pub fn own_places(places: Range<usize>, context: &Context<'_>) -> Vec<Range<usize>> {
    const RUNS_PER_THREAD: usize = 4;
    let ((process, processes), strips) = (context.place(), places.start / STRIP..places.end.div_ceil(STRIP));
    let each = match (processes, context.threads) {
        (1, 1) => strips.len(),
        (1, threads) => strips.len().div_ceil(RUNS_PER_THREAD * threads),
        _ => 1,
    };
    let own = strips.step_by(each.max(1)).filter(|strip| strip % processes == process);
    let runs = own.map(|strip| places.start.max(strip * STRIP)..places.end.min((strip + each) * STRIP));
    runs.filter(|run| !run.is_empty()).collect()
}

/// Appends each run's first index and length, and for each integer 2·(its limbs) + (1 if negative) and the limbs.
pub fn encode(runs: &[Run], words: &mut Vec<u64>) {
    for (first, values) in runs {
        words.extend([*first as u64, values.len() as u64]);
        for value in values.iter() {
            let (is_negative, limbs) = signed_limbs(&value);
            words.push(2 * limbs.as_ref().len() as u64 + u64::from(is_negative));
            words.extend(limbs.as_ref());
        }
    }
}

/// `None` if the words are not those of runs.
pub fn decode(mut words: &[u64]) -> Option<Vec<Run>> {
    let mut runs = Vec::new();
    while let Some(&first) = words.split_off_first() {
        let mut values = Values::default();
        for _ in 0..*words.split_off_first()? {
            let header = *words.split_off_first()?;
            values.push_limbs(header % 2 == 1, words.split_off(..usize::try_from(header / 2).ok()?)?);
        }
        runs.push((first.try_into().ok()?, values));
    }
    Some(runs)
}

/// The runs of all processes, by their first index.
pub fn gather(own: Vec<Run>, context: &Context<'_>) -> Vec<Run> {
    let mut all = own;
    if context.place().1 > 1 {
        let mut words = Vec::new();
        encode(&std::mem::take(&mut all), &mut words);
        let messages = context.timed("exchange", || context.gather(words));
        all.extend(messages.iter().flat_map(|words| decode(words).expect("the processes run the same code")));
    }
    all.sort_by_key(|run| run.0);
    all
}
