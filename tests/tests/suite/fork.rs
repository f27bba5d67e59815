//! A process that forks has none of its parent's threads.

use mat_runtime::{Format, Workspace, WriteOptions};
use mat_tests::{decode, encode};

use crate::round_trip::noise;

#[test]
fn a_forked_process_loads_and_saves() {
    const SECONDS_TO_FINISH: u32 = 60;
    let all = Workspace::from_iter([("a", noise(100_000)), ("b", noise(100_000))]);
    let survives = || {
        let bytes = encode(&all, &WriteOptions::new(Format::V7).threads(2));
        bytes
            .and_then(|bytes| decode(&bytes))
            .is_ok_and(|back| back == all)
    };
    assert!(survives());
    let mut status = -1;
    // SAFETY: the child runs only the library, and leaves without returning to the harness.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(SECONDS_TO_FINISH);
            libc::_exit(i32::from(!survives()));
        }
        assert_eq!(libc::waitpid(child, &mut status, 0), child);
    }
    assert_eq!(status, 0);
}
