//! Names in which letter case, spacing, a final full stop and the encoding of accents make no difference.

use unicode_normalization::UnicodeNormalization;

use crate::names::Names;

pub(super) fn folded(name: &str) -> String {
    let composed: String = name.nfkc().collect();
    composed.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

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

/// The first dozen, parted by commas.
pub(super) fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(12).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
