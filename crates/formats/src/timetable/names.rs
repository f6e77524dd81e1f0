//! Names in which letter case, spacing, a final full stop and the encoding of accents make no difference.

use railsat_model::Names;
pub(super) use railsat_model::{folded, some_of};

/// Numbers in order of first mention; that mention's spelling is kept.
#[derive(Clone, Default)]
pub(crate) struct Spellings {
    keys: Names,
    pub names: Vec<String>,
}

impl Spellings {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.keys.find(&folded(name))
    }

    pub fn number(&mut self, name: &str) -> usize {
        let number = self.keys.number(&folded(name));
        if number == self.names.len() {
            self.names.push(name.to_owned());
        }
        number
    }
}
