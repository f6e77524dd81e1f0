//! DISPLIB problems and solutions. Operation `i` of train `t` is visit `i` of the train named `t`.

mod read;

pub(crate) use read::read;
