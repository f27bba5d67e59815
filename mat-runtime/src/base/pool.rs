//! Spreading work over cores. Without the `parallel` feature, all runs on the caller's thread.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};

#[cfg(feature = "parallel")]
use once_cell::race::OnceBox;

use super::memory;
use super::pages::Pages;

/// A number of threads to work with; 0 is one for each core.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Pool(pub(crate) usize);

impl Pool {
    pub(crate) const SINGLE: Self = Self(1);

    /// Our own pools, made on first use. A caller inside rayon's global pool can then wait for
    /// our jobs without starving them. If threads cannot be had, the caller does the work.
    #[cfg(feature = "parallel")]
    fn workers(self) -> Option<&'static rayon::ThreadPool> {
        // A list that only grows needs no lock, which a fork could leave held for ever.
        static FIRST: OnceBox<Started> = OnceBox::new();
        if self == Self::SINGLE {
            return None;
        }
        let process = if cfg!(unix) { std::process::id() } else { 0 };
        let mut link = &FIRST;
        loop {
            let started = link.get_or_init(|| Box::new(Started::new(self, process)));
            if (started.pool, started.process) == (self, process) {
                return started.workers.as_ref();
            }
            link = &started.next;
        }
    }

    pub(crate) fn threads(self) -> usize {
        #[cfg(feature = "parallel")]
        if let Some(workers) = self.workers() {
            return workers.current_num_threads();
        }
        1
    }

    /// The result of `work` on each item, in order.
    pub(crate) fn map<T: Send, R: Send>(
        self,
        items: Vec<T>,
        work: impl Fn(T) -> R + Send + Sync,
    ) -> Vec<R> {
        #[cfg(feature = "parallel")]
        if items.len() > 1
            && let Some(workers) = self.workers()
        {
            use rayon::prelude::*;
            return workers.install(|| items.into_par_iter().with_max_len(1).map(work).collect());
        }
        items.into_iter().map(work).collect()
    }

    /// Runs `main` on this thread, with `aside` beside it if there is another, or else after it.
    #[inline]
    pub(crate) fn join<A, B: Send>(
        self,
        main: impl FnOnce() -> A,
        aside: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "parallel")]
        if let Some(workers) = self.workers() {
            let mut second = None;
            let first = workers.in_place_scope(|scope| {
                scope.spawn(|_| second = Some(aside()));
                main()
            });
            return (first, second.expect("a scope ends after its jobs"));
        }
        (main(), aside())
    }

    /// Has `work` fill a new buffer on this thread, while another takes the page faults.
    #[inline]
    pub(crate) fn fill<T>(self, buffer: &mut [u8], work: impl FnOnce(&mut [u8]) -> T) -> T {
        if buffer.len() < memory::MOST_PREFAULTED || self.threads() == 1 {
            return work(buffer);
        }
        let pages = Pages::of(buffer);
        self.join(|| work(buffer), || pages.prefault()).0
    }

    fn spawn(self, job: impl FnOnce() + Send + 'static) {
        #[cfg(feature = "parallel")]
        if let Some(workers) = self.workers() {
            return workers.spawn_fifo(job);
        }
        job();
    }
}

/// The threads of one [`Pool`], in a list of all that were started.
#[cfg(feature = "parallel")]
struct Started {
    pool: Pool,
    /// A forked process inherits the list but none of the threads, so it starts its own.
    process: u32,
    workers: Option<rayon::ThreadPool>,
    next: OnceBox<Started>,
}

#[cfg(feature = "parallel")]
impl Started {
    fn new(pool: Pool, process: u32) -> Self {
        let workers = rayon::ThreadPoolBuilder::new()
            .num_threads(pool.0)
            .stack_size(16 << 20)
            .thread_name(|index| format!("mat-{index}"))
            .build()
            .ok()
            .filter(|workers| workers.current_num_threads() > 1);
        Self {
            pool,
            process,
            workers,
            next: OnceBox::new(),
        }
    }
}

/// Jobs that run ahead on other threads, and whose results are taken in order.
///
/// It waits for them, so it is not for use inside [`Pool::map`].
pub(crate) struct Pipeline<R> {
    pool: Pool,
    running: VecDeque<Receiver<R>>,
}

impl<R: Send + 'static> Pipeline<R> {
    pub(crate) fn new(pool: Pool) -> Self {
        Self {
            pool,
            running: VecDeque::new(),
        }
    }

    /// Starts a job. Gives the oldest result once enough are under way, which bounds memory.
    pub(crate) fn push(&mut self, job: impl FnOnce() -> R + Send + 'static) -> Option<R> {
        let (sender, receiver) = sync_channel(1);
        // Nobody listens once the write has failed.
        self.pool.spawn(move || drop(sender.send(job())));
        self.queue(receiver)
    }

    /// As [`Self::push`], for a result that needs no job.
    pub(crate) fn push_done(&mut self, result: R) -> Option<R> {
        if self.running.is_empty() {
            return Some(result);
        }
        let (sender, receiver) = sync_channel(1);
        sender.send(result).expect("the receiver is here");
        self.queue(receiver)
    }

    fn queue(&mut self, receiver: Receiver<R>) -> Option<R> {
        const MOST_UNDER_WAY: usize = 32;
        self.running.push_back(receiver);
        let under_way = ((self.pool.threads() - 1) * 4).min(MOST_UNDER_WAY);
        (self.running.len() > under_way).then(|| self.pop())?
    }

    /// Waits for the oldest job.
    pub(crate) fn pop(&mut self) -> Option<R> {
        self.running
            .pop_front()
            .map(|result| result.recv().expect("a job sends its result"))
    }
}
