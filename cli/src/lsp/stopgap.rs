//! Gives the editor something to show while a better answer is slow to come.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

/// Does `work`, and calls `stopgap` meanwhile if that is not done when it is `due`.
pub(super) fn with_stopgap<R>(
    stopgap: impl FnOnce() + Send,
    due: Instant,
    work: impl FnOnce() -> R,
) -> R {
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let left = due.saturating_duration_since(Instant::now());
            if done.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                stopgap();
            }
        });
        let result = work();
        drop(working);
        result
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn it_is_used_only_if_the_work_is_late() {
        let (sender, sent) = mpsc::channel();
        let stopgap = || sender.send("rough").unwrap();
        assert_eq!(with_stopgap(stopgap, Instant::now(), || sent.recv()), Ok("rough"));
        with_stopgap(stopgap, Instant::now() + Duration::from_secs(3_600), || ());
        assert!(sent.try_recv().is_err());
    }
}
