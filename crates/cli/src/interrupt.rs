//! Ctrl-C and SIGTERM end a solve as the time limit would.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use railsat::Cancel;

pub struct Interrupt {
    pub flag: Arc<AtomicBool>,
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
                if is_insisting || is_idle.load(Ordering::SeqCst) {
                    let _ = emulate_default_handler(signal);
                }
            }
        };
        std::thread::Builder::new().spawn(wait).map(drop)
    }
}
