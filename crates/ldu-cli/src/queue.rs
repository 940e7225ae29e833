//! The hand-over from the thread that reads to the thread that computes.
//!
//! Items cross in rounds, since waking a thread costs more than a tiny determinant.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long a round that is not full waits for more: the delay that a slow pipe sees.
const LINGER: Duration = Duration::from_millis(5);

/// Holds one round while the one before it is worked on.
pub struct Queue<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

struct State<T> {
    round: Vec<T>,
    /// The part of a round that is filled, from 0 to 1.
    filled: f64,
    /// Whether the consumer has finished all that it took.
    idle: bool,
    closed: bool,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        let state = State { round: Vec::new(), filled: 0.0, idle: false, closed: false };
        Queue { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Adds an item that fills `share` of a round. If the round is then full, waits until it is taken.
    pub fn push(&self, item: T, share: f64) {
        let mut state = self.lock();
        state.round.push(item);
        state.filled += share;
        if state.round.len() == 1 || state.filled >= 1.0 {
            self.changed.notify_all();
            drop(self.changed.wait_while(state, |state| state.filled >= 1.0));
        }
    }

    /// Waits until everything pushed has been worked on.
    pub fn drain(&self) {
        let mut state = self.lock();
        if !state.round.is_empty() {
            state.filled = 1.0;
            self.changed.notify_all();
        }
        drop(self.changed.wait_while(state, |state| !(state.idle && state.round.is_empty())));
    }

    /// Says that nothing more will be pushed.
    pub fn close(&self) {
        self.lock().closed = true;
        self.changed.notify_all();
    }

    /// Declares the last round done and waits for the next, which is empty only at the end.
    pub fn next_round(&self) -> Vec<T> {
        let mut state = self.lock();
        state.idle = true;
        self.changed.notify_all();
        let state = self.changed.wait_while(state, |state| state.round.is_empty() && !state.closed);
        let state = state.unwrap_or_else(PoisonError::into_inner);
        let lingered =
            self.changed.wait_timeout_while(state, LINGER, |state| state.filled < 1.0 && !state.closed);
        let (mut state, _) = lingered.unwrap_or_else(PoisonError::into_inner);
        (state.idle, state.filled) = (false, 0.0);
        self.changed.notify_all();
        let next = Vec::with_capacity(state.round.len());
        std::mem::replace(&mut state.round, next)
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
