//! Names as people spell them.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::quoted;

/// Words that people put before a name.
const KINDS: [&str; 5] = ["train", "station", "section", "track", "resource"];

/// Numbers for exact names, in order of first mention.
#[derive(Clone, Debug, Default)]
pub struct Names {
    numbers: HashMap<String, usize>,
    list: Vec<String>,
}

impl Names {
    /// The number of `name`, if it has one.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    /// The number of `name`, which is added if it is new.
    pub fn number(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.list.len());
            self.list.push(name.to_owned());
            self.list.len() - 1
        })
    }

    /// The name that has this number.
    pub fn name(&self, number: usize) -> &str {
        &self.list[number]
    }

    /// The one of `known` that `given` may be a misspelling of.
    pub fn nearest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
        let letters = |text: &str| text.chars().take(40).flat_map(char::to_lowercase).collect::<Vec<char>>();
        let given = letters(given);
        let scored = known.into_iter().take(10_000).map(|name| (edit_distance(&given, &letters(name)), name));
        let nearest =
            scored.min_by_key(|&(distance, _)| distance).filter(|&(distance, _)| distance * 3 <= given.len() + 1);
        nearest.map(|(_, name)| name)
    }

    /// All names, by their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.list.iter().map(String::as_str)
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| _ = all.number(name));
        all
    }
}

/// A name without what makes no difference: letter case, spacing, a final full stop and the encoding of accents.
pub fn folded(name: &str) -> String {
    let composed: String = name.nfkc().collect();
    composed.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A name as it is typed on a keyboard that lacks its letters.
fn without_accents(name: &str) -> String {
    folded(&deunicode::deunicode(&folded(name)))
}

/// The position of `typed` among `names`: the name itself, else the only one that is the same when [`folded`], else
/// the only one that is the same without accents. Failing that, the same without a first word like "train".
pub fn find_name<'a>(typed: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let only_alike = |typed: &str, spelling: fn(&str) -> String| {
        let wanted = spelling(typed);
        let mut alike = names.clone().enumerate().filter(|(_, name)| spelling(name) == wanted).map(|(at, _)| at);
        alike.next().filter(|_| alike.next().is_none())
    };
    let bare = typed.split_once(' ').filter(|(word, _)| KINDS.iter().any(|kind| word.eq_ignore_ascii_case(kind)));
    [typed].into_iter().chain(bare.map(|(_, rest)| rest)).find_map(|typed| {
        let exact = names.clone().position(|name| name == typed);
        // One who types accents means them, and other scripts have many names that sound alike.
        let plain = || only_alike(typed, without_accents).filter(|_| typed.is_ascii());
        exact.or_else(|| only_alike(typed, folded)).or_else(plain)
    })
}

/// "; did you mean …?" if one of `known` is close to `given`, else nothing.
pub fn suggestion<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    Names::nearest(given, known).map_or_else(String::new, |name| format!("; did you mean {}?", quoted(name)))
}

fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for x in a {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
