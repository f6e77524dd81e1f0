//! Numbers for names, in order of first mention.

use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Names {
    numbers: HashMap<String, usize>,
    list: Vec<String>,
}

impl Names {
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

    pub fn name(&self, number: usize) -> &str {
        &self.list[number]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.list.iter().map(String::as_str)
    }
}
