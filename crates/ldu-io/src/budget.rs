//! Memory is counted before it is taken, and the cancel token is polled at the same points.

use crate::ReadOptions;
use crate::error::{ReadError, Result};
use ldu::{CancelToken, Options};
use ldu_core::{ByteSize, MemoryBudget, Stop};

#[derive(Debug)]
pub(crate) struct Budget {
    /// How many threads may parse one text.
    pub threads: usize,
    used: u64,
    memory: MemoryBudget,
    max_memory: Option<u64>,
    cancel: Option<CancelToken>,
}

impl Budget {
    pub fn new(options: &ReadOptions) -> Self {
        let max_memory = options.max_memory;
        Budget {
            threads: options.threads,
            used: 0,
            memory: MemoryBudget::new(max_memory),
            max_memory,
            cancel: options.cancel.clone(),
        }
    }

    /// Forgets all but `held` bytes: a matrix that was handed over is the caller's to count.
    pub fn restart(&mut self, held: usize) {
        self.used = held as u64;
    }

    pub fn take(&mut self, bytes: u64) -> Result<()> {
        self.check(bytes)?;
        self.used = self.used.saturating_add(bytes);
        Ok(())
    }

    /// An empty list with room for `bytes`.
    pub fn vector(&mut self, bytes: u64) -> Result<Vec<u8>> {
        let mut vector = Vec::new();
        self.grow(&mut vector, usize::try_from(bytes).unwrap_or(usize::MAX)).map(|()| vector)
    }

    /// Makes room for `room` more bytes, which the list does not have yet.
    pub fn grow(&mut self, vector: &mut Vec<u8>, room: usize) -> Result<()> {
        self.take((room - (vector.capacity() - vector.len())) as u64)?;
        let refusal = || format!("not enough memory for {} more of the input", ByteSize(room as u64));
        vector.try_reserve_exact(room).map_err(|_| ReadError::new("memory", refusal()))
    }

    /// The same limit and count, for a stream that cannot borrow this budget.
    pub fn fork(&self) -> Self {
        Budget { memory: MemoryBudget::new(self.max_memory), cancel: self.cancel.clone(), ..*self }
    }

    /// Fails unless `bytes` more would fit.
    pub fn check(&mut self, bytes: u64) -> Result<()> {
        self.poll()?;
        let Err(Stop::Memory { needed, limit, is_hard }) =
            self.memory.require(self.used.saturating_add(bytes) as f64)
        else {
            return Ok(());
        };
        let (needed, limit) = (ByteSize(needed), ByteSize(limit));
        let cause = format!("not enough memory: reading needs at least {needed}, and the limit is {limit}");
        let refusal = ReadError::new("memory", cause);
        Err(if is_hard { refusal } else { refusal.with_hint("raise --max-memory") })
    }

    /// What is left of the limit, and the cancel token, for work that the library does.
    pub fn options(&self) -> Options {
        let options = self.cancel.clone().map_or_else(Options::new, |token| Options::new().cancel(token));
        self.max_memory.map_or(options.clone(), |limit| options.max_memory(limit.saturating_sub(self.used)))
    }

    pub fn poll(&self) -> Result<()> {
        match &self.cancel {
            Some(token) if token.is_cancelled() => Err(ReadError::new("cancelled", "cancelled")),
            _ => Ok(()),
        }
    }
}
