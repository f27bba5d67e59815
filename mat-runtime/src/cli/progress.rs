//! A progress bar on standard error, for work that turns out to be long.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::Progress;
use crate::inspect::printable;

/// How long nothing has been printed before a bar appears.
const PATIENCE: Duration = Duration::from_millis(400);

enum State {
    #[cfg_attr(not(unix), expect(dead_code))]
    Hidden,
    Idle,
    Waiting(Instant),
    Shown(ProgressBar),
}

static STATE: Mutex<State> = Mutex::new(State::Idle);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A callback that moves the bar along a file, if there is a terminal to draw it on.
pub(super) fn follow(path: &Path) -> Option<impl Fn(Progress) + Send + Sync + use<>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = printable(&name);
    clear();
    (io::stderr().is_terminal()).then_some(move |progress| advance(&name, progress))
}

fn advance(name: &str, progress: Progress) {
    let mut state = state();
    match &*state {
        State::Hidden => {}
        State::Idle => *state = State::Waiting(Instant::now()),
        State::Waiting(since) if since.elapsed() < PATIENCE => {}
        State::Waiting(_) => {
            let style = ProgressStyle::with_template("{bar:24} {bytes}/{total_bytes} {wide_msg}");
            let bar = ProgressBar::new(progress.total().unwrap_or(0))
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message(name.to_owned());
            *state = State::Shown(bar);
        }
        State::Shown(bar) => bar.set_position(progress.done()),
    }
}

/// Takes the bar away, so that something else can be printed.
pub(super) fn clear() {
    replace(State::Idle);
}

/// Takes the bar away for good.
#[cfg(unix)]
pub(super) fn hide() {
    replace(State::Hidden);
}

fn replace(next: State) {
    let mut state = state();
    match &*state {
        State::Hidden => return,
        State::Shown(bar) => bar.finish_and_clear(),
        State::Idle | State::Waiting(_) => {}
    }
    *state = next;
}
