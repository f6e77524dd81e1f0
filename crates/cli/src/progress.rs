//! Both bounds while a solve runs: live on a terminal, or in the log.

use std::{
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use railsat::{Control, FilterWork, Progress};

use crate::{interrupt::Interrupt, terminal};

/// Also how long a solve runs before anything is shown.
const TICK: Duration = Duration::from_millis(200);

/// Runs `solve` under a control that shows its progress and heeds Ctrl-C.
pub fn watched<T>(interrupt: &Interrupt, solve: impl FnOnce(Control<'_>) -> T) -> T {
    let control = Control::new().cancel_by(&interrupt.cancel());
    if log::log_enabled!(log::Level::Info) {
        return solve(control.on_progress(|now| log::info!("{:.3} s: {}", now.seconds, bounds(&now))));
    }
    if !terminal::is_watched() {
        return solve(control);
    }
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || show(&receiver));
        // The control owns the sender, so the display ends with the solve.
        solve(control.on_progress(move |now| drop(sender.send(bounds(&now)))))
    })
}

pub fn log_filters(counters: &[FilterWork]) {
    for counter in counters {
        let (filter, time) = (counter.filter, terminal::seconds(counter.seconds));
        log::info!("{filter}: {time}, {} s pruned, {} orders fixed", counter.seconds_pruned, counter.orders_fixed);
    }
}

fn show(news: &Receiver<String>) {
    let started = Instant::now();
    let (mut latest, mut due) = ("no schedule yet".to_owned(), started + TICK);
    loop {
        match news.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(bounds) => latest = bounds,
            Err(RecvTimeoutError::Disconnected) => return terminal::show_live(""),
            Err(RecvTimeoutError::Timeout) => {
                terminal::show_live(&format!("{:.1} s: {latest}; Ctrl-C stops", started.elapsed().as_secs_f64()));
                due = Instant::now() + TICK;
            }
        }
    }
}

fn bounds(now: &Progress) -> String {
    let bound = now.lower_bound;
    match now.objective {
        Some(cost) => format!("cost {cost}, lower bound {bound}, gap {}", gap(cost, bound)),
        None => format!("no schedule yet, lower bound {bound}"),
    }
}

fn gap(cost: railsat::Cost, bound: railsat::Cost) -> String {
    format!("{:.1}%", 100.0 * (cost - bound) as f64 / cost.max(1) as f64)
}
