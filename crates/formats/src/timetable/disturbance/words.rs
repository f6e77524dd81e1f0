//! A sentence cut into words. A run of words gives back its text as typed, so cutting never harms a name.

use std::ops::Range;

const PUNCTUATION: [char; 5] = [',', ';', ':', '!', '.'];
pub(super) const DASHES: [char; 3] = ['-', '–', '—'];

pub(super) struct Words<'a> {
    text: &'a str,
    spans: Vec<Range<usize>>,
    /// In lower case, and without final punctuation.
    plain: Vec<String>,
}

impl<'a> Words<'a> {
    /// Cuts at spaces, and around a plus or a dash beside a digit, as in `A+5` and `8:00-8:30`.
    pub fn new(text: &'a str) -> Self {
        let mut spans: Vec<Range<usize>> = Vec::new();
        let mut in_word = false;
        for (at, letter) in text.char_indices() {
            let end = at + letter.len_utf8();
            let is_sign = (letter == '+' || DASHES.contains(&letter))
                && (text[..at].ends_with(char::is_numeric) || text[end..].starts_with(char::is_numeric));
            match spans.last_mut() {
                _ if letter.is_whitespace() => {}
                Some(word) if in_word && !is_sign => word.end = end,
                _ => spans.push(at..end),
            }
            in_word = !letter.is_whitespace() && !is_sign;
        }
        let plain = |span: &Range<usize>| text[span.clone()].trim_end_matches(PUNCTUATION).to_lowercase();
        Self { text, plain: spans.iter().map(|span| plain(span).replace('’', "'")).collect(), spans }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The word at `at`, for comparing; empty beyond the end.
    pub fn plain(&self, at: usize) -> &str {
        self.plain.get(at).map_or("", String::as_str)
    }

    /// Has the word at `at` compare as `word`.
    pub fn correct(&mut self, at: usize, word: &str) {
        word.clone_into(&mut self.plain[at]);
    }

    /// Some words as typed, without quotes around them or punctuation after them. A full stop may be part of a name.
    pub fn typed(&self, words: Range<usize>) -> &'a str {
        let text = &self.text[self.spans[words.start].start..self.spans[words.end - 1].end];
        let text = text.trim_end_matches(&PUNCTUATION[..4]);
        let quotes = [('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”')];
        quotes.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close)).unwrap_or(text)
    }

    /// Where the longest of `choices` ends, if one begins at `at`. Bars part the choices.
    pub fn after(&self, at: usize, choices: &str) -> Option<usize> {
        let fits = |choice: &&str| choice.split(' ').zip(at..).all(|(word, at)| self.plain(at) == word);
        choices.split('|').filter(fits).map(|choice| at + choice.split(' ').count()).max()
    }

    /// As [`Self::after`], for words that may be left out.
    pub fn skip(&self, at: usize, choices: &str) -> usize {
        self.after(at, choices).unwrap_or(at)
    }

    /// The runs of at most `most` words that begin at `at`, each with its end, the shortest first.
    pub fn runs(&self, at: usize, most: usize) -> impl Iterator<Item = (&'a str, usize)> {
        (at + 1..=self.len().min(at + most)).map(move |end| (self.typed(at..end), end))
    }
}
