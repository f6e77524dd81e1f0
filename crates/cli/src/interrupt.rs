//! Ctrl-C and SIGTERM end a solve as the time limit would.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use railsat::Cancel;

/// Whether the command is writing to a pipe or a device, whose reader may never take the result.
static IS_AT_A_STREAM: AtomicBool = AtomicBool::new(false);

/// How long after a signal such a reader still has.
#[cfg(unix)]
const READERS_GRACE: std::time::Duration = std::time::Duration::from_millis(500);

/// Runs a `write` that may block for ever, and lets one signal end the process if it does.
pub fn at_a_stream<T>(write: impl FnOnce() -> T) -> T {
    IS_AT_A_STREAM.store(true, Ordering::SeqCst);
    let written = write();
    IS_AT_A_STREAM.store(false, Ordering::SeqCst);
    written
}

pub struct Interrupt {
    flag: Arc<AtomicBool>,
    is_idle: Arc<AtomicBool>,
}

impl Interrupt {
    /// From now on a signal sets the flag. Another, a second or more later, ends the process.
    pub fn listen() -> Self {
        let interrupt = Self { flag: Arc::default(), is_idle: Arc::default() };
        #[cfg(unix)]
        if let Err(error) = interrupt.handle_signals() {
            log::warn!("Ctrl-C will give no result: {error}");
        }
        interrupt
    }

    pub fn cancel(&self) -> Cancel {
        self.flag.clone().into()
    }

    pub fn has_come(&self) -> bool {
        self.flag.load(Ordering::SeqCst)
    }

    /// While idle there is no result to save, so a signal ends the process at once.
    pub fn set_idle(&self, is_idle: bool) {
        self.is_idle.store(is_idle, Ordering::SeqCst);
    }

    #[cfg(unix)]
    fn handle_signals(&self) -> std::io::Result<()> {
        use signal_hook::{
            consts::{SIGINT, SIGTERM},
            iterator::Signals,
            low_level::emulate_default_handler,
        };
        let mut signals = Signals::new([SIGINT, SIGTERM])?;
        let (flag, is_idle) = (self.flag.clone(), self.is_idle.clone());
        let wait = move || {
            let mut first = None;
            for signal in &mut signals {
                flag.store(true, Ordering::SeqCst);
                // `timeout` and its like send one signal twice: to the process, and to its group.
                let is_insisting = first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1;
                let is_stuck = || {
                    IS_AT_A_STREAM.load(Ordering::SeqCst) && {
                        std::thread::sleep(READERS_GRACE);
                        IS_AT_A_STREAM.load(Ordering::SeqCst)
                    }
                };
                if is_insisting || is_idle.load(Ordering::SeqCst) || is_stuck() {
                    let _ = emulate_default_handler(signal);
                }
            }
        };
        std::thread::Builder::new().spawn(wait).map(drop)
    }
}
