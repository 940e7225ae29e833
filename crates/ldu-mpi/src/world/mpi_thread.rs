//! The thread that calls MPI.

use super::{Place, pack, unpack};
use ldu_front::{Failure, Front};
use mpi::environment::{Threading, Universe};
use mpi::point_to_point::MatchedReceiveVec;
use mpi::request::{Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Rank, Tag};
use std::sync::mpsc::{Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

const DATA: Tag = 1;
const ALARM: Tag = 2;

/// How often the first process looks for an alarm while it computes.
const LISTENING_INTERVAL: Duration = Duration::from_millis(50);
/// MPI's own waiting spins, which takes the core from whoever is waited for if it is shared. So a wait
/// for a late process naps, for this part of the time that it has lasted, between the two limits.
const NAP_PART: u32 = 32;
const SHORTEST_NAP: Duration = Duration::from_micros(20);
const LONGEST_NAP: Duration = Duration::from_millis(2);
/// After this long without being ended, a failed process speaks for itself.
const PATIENCE: Duration = Duration::from_secs(30);

pub enum Order {
    Exchange(Vec<Vec<u64>>),
    Broadcast(Vec<u64>),
    Finish,
    Fail(Failure),
}

/// What a process is about to do. All must be about to do the same.
#[derive(Clone, Copy)]
enum Step {
    Exchange,
    Broadcast,
    Finish,
}

/// Whether a wait may sleep. Once all processes have met, data moves only while they poll.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Napping,
    Eager,
}

pub struct MpiThread<'a> {
    world: SimpleCommunicator,
    message_words: usize,
    on_failure: &'a dyn Fn(&Failure),
    /// Finalizes MPI when it is dropped.
    _universe: Universe,
}

impl<'a> MpiThread<'a> {
    pub fn start(message_words: usize, on_failure: &'a dyn Fn(&Failure)) -> Self {
        let (universe, level) = mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts once");
        let started = MpiThread { world: universe.world(), message_words, on_failure, _universe: universe };
        if level < Threading::Funneled {
            started.fail(Failure::new("unsupported", "this MPI library does not allow threads"));
        }
        started
    }

    pub fn place(&self) -> Place {
        let host = mpi::environment::processor_name().unwrap_or_default();
        Place { index: self.world.rank() as usize, size: self.world.size() as usize, host }
    }

    /// Carries out orders until the one to finish.
    pub fn serve(self, orders: &Receiver<Order>, replies: &Sender<Vec<Vec<u64>>>) {
        let mut spare = Vec::new();
        loop {
            let reply = match orders.recv_timeout(LISTENING_INTERVAL) {
                Ok(Order::Exchange(outgoing)) => self.exchange(outgoing, &mut spare),
                Ok(Order::Broadcast(words)) => vec![self.broadcast(words)],
                Ok(Order::Fail(failure)) => self.fail(failure),
                Ok(Order::Finish) => break,
                Err(_) => {
                    self.listen();
                    continue;
                }
            };
            let _ = replies.send(reply);
        }
        self.announce(Step::Finish, |_| 0);
        let _ = replies.send(Vec::new());
    }

    /// The messages sent become `spare`, to receive into the next time: fresh memory is slow to touch.
    fn exchange(&self, mut outgoing: Vec<Vec<u64>>, spare: &mut Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        let (index, size) = (self.world.rank() as usize, outgoing.len());
        let own = std::mem::take(&mut outgoing[index]);
        let lengths = self.announce(Step::Exchange, |peer| outgoing[peer].len());
        let mut incoming = std::mem::take(spare);
        incoming.resize(size, Vec::new());
        incoming.iter_mut().zip(lengths).for_each(|(message, length)| message.resize(length, 0));
        mpi::request::scope(|scope| {
            let (process, mut requests) = (|peer| self.world.process_at_rank(peer as Rank), Vec::new());
            // The parts of one message arrive in the order that they were sent.
            for (peer, message) in incoming.iter_mut().enumerate() {
                let parts = message.chunks_mut(self.message_words);
                requests.extend(
                    parts.map(|part| process(peer).immediate_receive_into_with_tag(scope, part, DATA)),
                );
            }
            // Each starts with its neighbour, so that not all send to one process at once.
            for peer in (index + 1..size).chain(0..index) {
                let parts = outgoing[peer].chunks(self.message_words);
                requests.extend(parts.map(|part| process(peer).immediate_send_with_tag(scope, part, DATA)));
            }
            requests.into_iter().for_each(|request| self.wait(request, Pace::Eager));
        });
        (incoming[index], *spare) = (own, outgoing);
        incoming
    }

    fn broadcast(&self, mut words: Vec<u64>) -> Vec<u64> {
        let length = self.announce(Step::Broadcast, |_| words.len())[0];
        words.resize(length, 0);
        for part in words.chunks_mut(self.message_words) {
            let first = self.world.process_at_rank(0);
            mpi::request::scope(|scope| self.wait(first.immediate_broadcast_into(scope, part), Pace::Eager));
        }
        words
    }

    /// Tells each process how many words it will get, and returns how many each will send here.
    fn announce(&self, step: Step, length: impl Fn(usize) -> usize) -> Vec<usize> {
        let peers = 0..self.world.size() as usize;
        let told: Vec<u64> = peers.flat_map(|peer| [step as u64, length(peer) as u64]).collect();
        let mut heard = vec![0; told.len()];
        mpi::request::scope(|scope| {
            self.wait(self.world.immediate_all_to_all_into(scope, &told[..], &mut heard[..]), Pace::Napping);
        });
        if heard.chunks(2).any(|pair| pair[0] != step as u64) {
            self.fail(Failure::bug("the processes are at different steps"));
        }
        heard.chunks(2).map(|pair| pair[1] as usize).collect()
    }

    fn wait<'b, D: ?Sized, S: Scope<'b>>(&self, mut request: Request<'b, D, S>, pace: Pace) {
        let start = Instant::now();
        while let Err(pending) = request.test() {
            request = pending;
            self.listen();
            match start.elapsed() / NAP_PART {
                nap if pace == Pace::Napping && nap >= SHORTEST_NAP => thread::sleep(nap.min(LONGEST_NAP)),
                _ => thread::yield_now(),
            }
        }
    }

    /// Ends the run if another process has raised an alarm. Only the first ever gets one.
    fn listen(&self) {
        if let Some(alarm) = self.world.any_process().immediate_matched_probe_with_tag(ALARM) {
            let (kind, message): (String, String) = unpack(&alarm.matched_receive_vec().0);
            self.end(&Failure::new(kind, message));
        }
    }

    fn fail(&self, mut failure: Failure) -> ! {
        let Place { index, host, .. } = self.place();
        if index == 0 {
            self.end(&failure);
        }
        if !failure.is_usage() {
            let message = format!("{} (process {index} on {host})", failure.message(Front::Cluster));
            failure = Failure::new(failure.kind().to_owned(), message);
        }
        let (alarm, start) = (pack(&(failure.kind(), failure.message(Front::Cluster))), Instant::now());
        mpi::request::scope(|scope| {
            let mut sending =
                Some(self.world.process_at_rank(0).immediate_send_with_tag(scope, &alarm[..], ALARM));
            while start.elapsed() < PATIENCE {
                sending = sending.and_then(|request| request.test().err());
                thread::sleep(LONGEST_NAP);
            }
            self.end(&failure)
        })
    }

    fn end(&self, failure: &Failure) -> ! {
        (self.on_failure)(failure);
        self.world.abort(failure.exit_status().into())
    }
}
