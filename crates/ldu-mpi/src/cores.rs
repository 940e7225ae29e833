//! The cores that a process may run on. Launchers bind each process to a few, often to one.

pub use system::{launchers, own, rebind};

/// The cores that a process gets if each core of its node is split evenly among those bound to it.
pub fn fair_share(own: &[usize], node: &[&[usize]]) -> usize {
    let part = |core: &usize| 1.0 / node.iter().filter(|cores| cores.contains(core)).count() as f64;
    // The margin keeps three thirds from rounding down.
    ((own.iter().map(part).sum::<f64>() + 1e-6) as usize).max(1)
}

fn all() -> Vec<usize> {
    (0..std::thread::available_parallelism().map_or(1, usize::from)).collect()
}

#[cfg(target_os = "linux")]
mod system {
    use rustix::process::{Pid, getppid};
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    fn of(process: Option<Pid>) -> Option<Vec<usize>> {
        let set = sched_getaffinity(process).ok()?;
        Some((0..CpuSet::MAX_CPU).filter(|&core| set.is_set(core)).collect())
    }

    pub fn own() -> Vec<usize> {
        of(None).unwrap_or_else(super::all)
    }

    /// Those of the process that started this one.
    pub fn launchers() -> Vec<usize> {
        of(getppid()).unwrap_or_else(own)
    }

    /// Binds this thread, and those that it starts. The system keeps them within the job's cpuset.
    pub fn rebind(cores: &[usize]) {
        let mut set = CpuSet::new();
        cores.iter().for_each(|&core| set.set(core));
        // The caller looks at what it got.
        let _ = sched_setaffinity(None, &set);
    }
}

/// Elsewhere launchers do not bind.
#[cfg(not(target_os = "linux"))]
mod system {
    pub fn own() -> Vec<usize> {
        super::all()
    }

    pub fn launchers() -> Vec<usize> {
        super::all()
    }

    pub fn rebind(_: &[usize]) {}
}

#[cfg(test)]
mod tests {
    use super::fair_share;

    #[test]
    fn processes_split_the_cores_that_they_share() {
        let (socket, other): (&[usize], &[usize]) = (&[0, 1, 2, 3, 4, 5], &[6, 7, 8, 9, 10, 11]);
        assert_eq!(fair_share(socket, &[socket, other, other]), 6);
        assert_eq!(fair_share(socket, &[socket, socket, socket, other]), 2);
        assert_eq!(fair_share(&[0], &[&[0], &[0]]), 1);
    }
}
