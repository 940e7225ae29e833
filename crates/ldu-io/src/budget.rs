//! Memory is counted before it is taken, and the cancel token is polled at the same points.

use crate::ReadOptions;
use crate::error::{ReadError, Result};
use ldu::{CancelToken, Options};

/// Up to here the system is not asked what is available, which would cost more than a small file does.
const ALWAYS_AVAILABLE: u64 = 1 << 20;
/// Left free for what is not counted: the allocator's slack, messages, the stack.
const RESERVE: u64 = 2 << 20;

#[derive(Debug)]
pub(crate) struct Budget {
    used: u64,
    limit: Option<u64>,
    cancel: Option<CancelToken>,
}

impl Budget {
    pub fn new(options: &ReadOptions) -> Self {
        Budget { used: 0, limit: options.max_memory, cancel: options.cancel.clone() }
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

    /// Fails unless `bytes` more would fit.
    pub fn check(&mut self, bytes: u64) -> Result<()> {
        self.poll()?;
        let needed = self.used.saturating_add(bytes);
        if self.limit.is_none() && needed <= ALWAYS_AVAILABLE {
            return Ok(());
        }
        let available = || ldu::available_memory().unwrap_or(isize::MAX as u64).saturating_sub(RESERVE);
        let limit = *self.limit.get_or_insert_with(|| available().max(ALWAYS_AVAILABLE));
        if needed <= limit {
            return Ok(());
        }
        let (needed, limit) = (size(needed), size(limit));
        let cause = format!("not enough memory: reading needs at least {needed}, and the limit is {limit}");
        Err(ReadError::new("memory", cause).with_hint("free some memory or raise --max-memory"))
    }

    /// The limit, if it is known yet, and the cancel token, for work that the library does.
    pub fn options(&self) -> Options {
        let options = self.cancel.clone().map_or_else(Options::new, |token| Options::new().cancel(token));
        self.limit.map_or(options.clone(), |limit| options.max_memory(limit.saturating_sub(self.used)))
    }

    pub fn poll(&self) -> Result<()> {
        match &self.cancel {
            Some(token) if token.is_cancelled() => Err(ReadError::new("cancelled", "cancelled")),
            _ => Ok(()),
        }
    }
}

pub(crate) fn size(bytes: u64) -> String {
    match bytes.max(1).ilog(1024) as usize {
        0 if bytes == 1 => "1 byte".to_owned(),
        0 => format!("{bytes} bytes"),
        power => {
            let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power - 1];
            format!("{:.1} {unit}", bytes as f64 / 1024f64.powi(power as i32))
        }
    }
}
