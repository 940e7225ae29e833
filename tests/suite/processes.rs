//! A cluster whose processes are threads.

use ldu_core::{Cluster, Context};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

/// A process that panics drops its senders, which ends the others.
struct Process {
    index: usize,
    to: Vec<Sender<Vec<u64>>>,
    from: Mutex<Vec<Receiver<Vec<u64>>>>,
}

impl Cluster for Process {
    fn index(&self) -> usize {
        self.index
    }

    fn size(&self) -> usize {
        self.to.len()
    }

    fn exchange(&self, outgoing: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        let from = self.from.try_lock().expect("calls come from one thread at a time");
        self.to.iter().zip(outgoing).for_each(|(to, message)| to.send(message).unwrap());
        from.iter().map(|from| from.recv().unwrap()).collect()
    }
}

/// Runs `work` on each of `count` processes. Every other one has two threads.
pub fn on_processes<R: Send>(
    count: usize,
    context: &Context<'_>,
    work: impl Fn(&Context<'_>) -> R + Sync,
) -> Vec<R> {
    let mut processes =
        Vec::from_iter((0..count).map(|index| Process { index, to: Vec::new(), from: Mutex::default() }));
    for (from, to) in (0..count * count).map(|pair| (pair / count, pair % count)) {
        let (sender, receiver) = channel();
        processes[from].to.push(sender);
        processes[to].from.get_mut().unwrap().push(receiver);
    }
    let run = |process: Process| {
        work(&Context { cluster: Some(&process), wanted_threads: Some(1 + process.index % 2), ..*context })
    };
    std::thread::scope(|scope| {
        let threads = Vec::from_iter(processes.into_iter().map(|process| scope.spawn(|| run(process))));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
