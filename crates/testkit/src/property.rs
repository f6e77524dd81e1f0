//! Runs a property on seeded instances, and reports a failure as a small case.

use std::{
    cell::RefCell,
    ops::Range,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

use railsat_model::Instance;

use crate::{Features, random_instance, shrink, sketch};

/// Calls `property` with the instance of each preset and seed, and with the seed, for choices of its own.
///
/// # Panics
/// If `property` does. The message has the preset, the seed and a small instance that fails at the same line.
pub fn for_all(
    presets: impl IntoIterator<Item = (&'static str, Features)>,
    seeds: Range<u64>,
    mut property: impl FnMut(&Instance, u64),
) {
    for (name, features) in presets {
        for seed in seeds.clone() {
            let instance = random_instance(seed, features);
            let Some(mut failure) = failure_of(|| property(&instance, seed)) else { continue };
            let small = shrink(instance, |simpler| {
                let again = failure_of(|| property(simpler, seed)).filter(|again| again.place == failure.place);
                again.map(|again| failure = again).is_some()
            });
            let Failure { place, message } = failure;
            panic!("preset {name}, seed {seed}, shrunk to\n{}\nfails at {place}\n{message}", sketch(&small));
        }
    }
}

#[derive(Default)]
struct Failure {
    place: String,
    message: String,
}

thread_local! {
    /// While there is one, this thread's panics are written to it and not printed.
    static CAUGHT: RefCell<Option<Failure>> = const { RefCell::new(None) };
}

fn failure_of(run: impl FnOnce()) -> Option<Failure> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            CAUGHT.with_borrow_mut(|caught| match caught {
                Some(failure) => failure.place = info.location().map(ToString::to_string).unwrap_or_default(),
                None => print(info),
            });
        }));
    });
    let outer = CAUGHT.replace(Some(Failure::default()));
    let payload = panic::catch_unwind(AssertUnwindSafe(run)).err();
    let (failure, payload) = CAUGHT.replace(outer).zip(payload)?;
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    Some(Failure { message: text.unwrap_or_default().to_owned(), ..failure })
}
