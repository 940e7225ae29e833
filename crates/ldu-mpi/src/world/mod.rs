//! The processes of one run.
//!
//! One thread of each process makes every MPI call, so `MPI_THREAD_FUNNELED` is enough.
//! It also listens while the others compute: a failure anywhere is heard at once by the first
//! process, which reports it and ends them all.

mod mpi_thread;
#[cfg(test)]
mod tests;

use ldu::internal::Cluster;
use ldu_front::{Failure, Front};
use mpi_thread::{MpiThread, Order};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::{panic, thread};

/// The longest message: 1 GiB, so that neither its words nor its bytes overflow a 32-bit count.
pub const MESSAGE_WORDS: usize = 1 << 27;

const MPI_THREAD: &str = "mpi";

/// Where a process stands.
#[derive(Clone)]
pub struct Place {
    pub index: usize,
    pub size: usize,
    pub host: String,
}

/// One process's link to the others. Every process must make the same calls on it.
pub struct World {
    pub place: Place,
    orders: Sender<Order>,
    replies: Mutex<Receiver<Vec<Vec<u64>>>>,
}

/// Starts MPI, and returns the result of `work` once it has succeeded in every process.
///
/// After a failure or a panic in any process this returns in none: the first calls `on_failure`, and
/// all exit with the failure's status.
pub fn run<T>(
    message_words: usize,
    on_failure: impl Fn(&Failure) + Send,
    work: impl FnOnce(&Arc<World>) -> Result<T, Failure>,
) -> T {
    let ((orders, inbox), (outbox, replies), (started, place)) =
        (mpsc::channel(), mpsc::channel(), mpsc::channel());
    turn_panics_into_failures(orders.clone());
    thread::scope(|scope| {
        let serve = move || {
            let mpi_thread = MpiThread::start(message_words, &on_failure);
            let _ = started.send(mpi_thread.place());
            mpi_thread.serve(&inbox, &outbox);
        };
        let mpi_thread = thread::Builder::new().name(MPI_THREAD.into()).spawn_scoped(scope, serve);
        let Some(place) = mpi_thread.ok().and_then(|_| place.recv().ok()) else {
            crate::console::line("ldu-mpi: cannot start a thread");
            std::process::exit(1);
        };
        let world = Arc::new(World { place, orders, replies: Mutex::new(replies) });
        let result = work(&world).unwrap_or_else(|failure| fail(&world.orders, failure));
        world.ask(Order::Finish);
        result
    })
}

/// The thread never unwinds, as that could wait on another thread or process.
fn turn_panics_into_failures(orders: Sender<Order>) {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if thread::current().name() != Some(MPI_THREAD) {
            fail(&orders, Failure::bug(panic));
        }
        // A launcher ends the other processes when one exits without finalizing.
        report(panic);
        std::process::exit(1);
    }));
}

fn fail(orders: &Sender<Order>, failure: Failure) -> ! {
    if orders.send(Order::Fail(failure.clone())).is_err() {
        crate::console::line(&format!("ldu-mpi: {}", failure.message(Front::Cluster)));
        std::process::exit(failure.exit_status().into());
    }
    loop {
        thread::park();
    }
}

impl World {
    pub fn is_first(&self) -> bool {
        self.place.index == 0
    }

    /// The first process's value, in every process. The others need not give one.
    pub fn broadcast<T: Serialize + DeserializeOwned>(&self, value: Option<T>) -> T {
        unpack(&self.ask(Order::Broadcast(value.as_ref().map(pack).unwrap_or_default()))[0])
    }

    /// Each process's value, in every process.
    pub fn share<T: Serialize + DeserializeOwned>(&self, value: &T) -> Vec<T> {
        self.exchange(vec![pack(value); self.place.size]).iter().map(|words| unpack(words)).collect()
    }

    /// Each process's value, in the first process.
    pub fn collect<T: Serialize + DeserializeOwned>(&self, value: &T) -> Option<Vec<T>> {
        let mut outgoing = vec![Vec::new(); self.place.size];
        outgoing[0] = pack(value);
        let incoming = self.exchange(outgoing);
        self.is_first().then(|| incoming.iter().map(|words| unpack(words)).collect())
    }

    /// Returns when every process has come this far.
    pub fn meet(&self) {
        self.collect(&());
    }

    fn ask(&self, order: Order) -> Vec<Vec<u64>> {
        let replies = self.replies.lock().unwrap_or_else(PoisonError::into_inner);
        let reply = self.orders.send(order).ok().and_then(|()| replies.recv().ok());
        reply.expect("the MPI thread answers, or ends the process")
    }
}

/// Messages are words, as the residues of `Cluster::exchange` are. Zeros fill the last one.
fn pack<T: Serialize>(value: &T) -> Vec<u64> {
    bytemuck::pod_collect_to_vec(
        &postcard::to_allocvec(value).expect("numbers, strings and lists can be written"),
    )
}

fn unpack<T: DeserializeOwned>(words: &[u64]) -> T {
    postcard::from_bytes(bytemuck::cast_slice(words)).expect("this same program sent the message")
}

impl Cluster for World {
    fn index(&self) -> usize {
        self.place.index
    }

    fn size(&self) -> usize {
        self.place.size
    }

    fn exchange(&self, outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        assert_eq!(outgoing.len(), self.place.size);
        self.ask(Order::Exchange(outgoing))
    }
}
