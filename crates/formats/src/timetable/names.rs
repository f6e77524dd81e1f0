//! Names in which letter case, spacing, a final full stop and the encoding of accents make no difference.

use railsat_model::Names;
pub(super) use railsat_model::{folded, some_of};

/// Numbers in order of first mention; that mention's spelling is kept.
#[derive(Default)]
pub(super) struct Spellings {
    keys: Names,
    pub names: Vec<String>,
}

impl Spellings {
    pub fn number(&mut self, name: &str) -> usize {
        let number = self.keys.number(&folded(name));
        if number == self.names.len() {
            self.names.push(name.to_owned());
        }
        number
    }
}
