//! Drives a future on the case's own thread.
//!
//! With the `tokio` feature that thread has entered a runtime whose workers drive I/O and timers. Polling here, and
//! not in `Runtime::block_on`, leaves a synchronous function or a fixture's `Drop` free to block on that runtime.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default)]
pub struct Executor {
    pub timeout: Duration,
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

impl Executor {
    /// `None` if the future passes the time limit.
    pub(super) fn block_on<F: Future>(self, future: F) -> Option<F::Output> {
        let (started, waker) = (Instant::now(), Waker::from(Arc::new(Unpark(thread::current()))));
        let mut future = pin!(future);
        loop {
            if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
                return Some(output);
            }
            thread::park_timeout(self.timeout.checked_sub(started.elapsed())?);
        }
    }

    /// Runs `work` in a runtime of its own, which ends with it.
    #[cfg(feature = "tokio")]
    pub fn within<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
        let done = {
            let _entered = runtime.enter();
            work()
        };
        runtime.shutdown_timeout(Duration::from_millis(200));
        Ok(done)
    }

    /// Runs `work`: without the `tokio` feature it needs nothing around it.
    #[cfg(not(feature = "tokio"))]
    pub fn within<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
        Ok(work())
    }
}
