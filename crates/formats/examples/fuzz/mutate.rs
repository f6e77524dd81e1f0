//! Changes to bytes, numbers, values and whole lines. The latter keep the syntax, and so reach the deeper checks.

use std::ops::Range;

use fastrand::Rng;

const MAX_BYTES: usize = 1 << 20;

const NUMBERS: &str = "0 1 2 -1 00 12 24 59 60 99 100 101 360 1899 1900 9999 86400 999999999 2147483648 8589934592 \
    -8589934592 9007199254740993 9223372036854775807 -9223372036854775808 99999999999999999999 1e9 0.5 0,3368 45429.5";
const WORDS: &str = "\"~\"\"~'~,~;~\t~|~\n~\r~ ~-~+~=~#~:~.~_~_to_~é~İ~ß~–~\u{a0}~\u{feff}~𝟘~<~>~/>~</a>~<a>~<!--~-->~\
    <![CDATA[~]]>~<?x ?>~<!DOCTYPE a [<!ENTITY e \"e\">]>~&e;~&amp;~&#0;~&#x41;~x:~Z~+01:00~T~ PM~+1~ min~ (s)~NaN~inf~\
    Offline~InStation~OnConnection~HasLeftTheNetwork~TrainId=~RunTime=~double~high~time~min run to next~platforms~\
    23:59~00:00~1900-01-01 00:10~1 May 24 8h05~ late~ closed~ at ~ to ~½~H~arr~dep~pass~unit~_x000D_~ t=\"b\"~ s=\"4\"~\
    XFD1048576~A1:ALL99999~PT99999H~<f/>~ table:number-rows-repeated=\"999\"~ table:number-columns-repeated=\"999\"";
const SPOKEN: &str = "is not the a at in on from to until between and for by of towards late held closed cancelled \
    terminates longer single line track one all day arrives leaves before due now noon midnight am pm o'clock minutes \
    h s half an hour ten 0 1 5 12 13 24 47 99:59 0:00 23:59 00:10+1 168 8589934592 -8589934592 + - > , \" A B D 2 T3 é";

/// Adds, drops, replaces or swaps whole words.
pub fn mutate_words(bytes: &mut Vec<u8>, donor: &[u8], rng: &mut Rng) {
    let mut words: Vec<&[u8]> = bytes.split(|&byte| byte == b' ').collect();
    let source: Vec<&[u8]> = (if rng.bool() { donor } else { SPOKEN.as_bytes() }).split(|&byte| byte == b' ').collect();
    let (at, other, from) = (rng.usize(..words.len()), rng.usize(..words.len()), rng.usize(..source.len()));
    match rng.u32(0..6) {
        0 => words.insert(at, source[from]),
        1 => words[at] = source[from],
        2 => _ = words.remove(at),
        3 => words.swap(at, other),
        4 => words.rotate_left(at),
        _ => _ = words.splice(at.., source[from..].iter().take(5).copied()),
    }
    *bytes = words.join(&b' ');
}

pub fn mutate(bytes: &mut Vec<u8>, donor: &[u8], rng: &mut Rng) {
    let at = rng.usize(..=bytes.len());
    let line = |bytes: &[u8], rng: &mut Rng| {
        let inner = span(bytes, rng, |byte| byte != b'\n');
        inner.start..bytes.len().min(inner.end + 1)
    };
    let value = |bytes: &[u8], rng: &mut Rng| span(bytes, rng, |byte| !b"\",;\t\n= <>".contains(&byte));
    let pick = |list: &str, joint: char, rng: &mut Rng| {
        list.split(joint).nth(rng.usize(..list.split(joint).count())).unwrap_or("").as_bytes().to_vec()
    };
    let (range, new): (Range<usize>, Vec<u8>) = match rng.u32(0..20) {
        0 => (at..bytes.len().min(at + 1), vec![rng.u8(..)]),
        1 => (at..bytes.len().min(at + rng.usize(1..40)), Vec::new()),
        2 if rng.u32(0..4) == 0 => (at..bytes.len(), Vec::new()),
        2 | 3 => (at..at, pick(WORDS, '~', rng)),
        4 | 5 => (span(bytes, rng, |byte| byte.is_ascii_digit()), pick(NUMBERS, ' ', rng)),
        6 | 7 => (span(bytes, rng, |byte| byte.is_ascii_digit()), format!("{:02}", rng.u32(0..32)).into()),
        8 => (value(bytes, rng), pick(WORDS, '~', rng)),
        9 => (value(bytes, rng), Vec::new()),
        10 => (value(bytes, rng), donor[value(donor, rng)].to_vec()),
        11..=14 => {
            // A value from the same place in another line: a station for a station.
            let target = value(bytes, rng);
            let source = (0..30).map(|_| value(donor, rng)).find(|it| context(donor, it) == context(bytes, &target));
            (target, source.map_or(Vec::new(), |source| donor[source].to_vec()))
        }
        15 | 16 => (line(bytes, rng), Vec::new()),
        17 | 18 => {
            let start = line(bytes, rng).start;
            (start..start, donor[line(donor, rng)].to_vec())
        }
        _ => {
            let part = if rng.bool() { line(bytes, rng) } else { at..bytes.len().min(at + rng.usize(1..12)) };
            let times = if rng.u32(0..50) == 0 { 2000 } else { rng.usize(2..6) };
            (part.clone(), bytes[part.clone()].repeat(times.min(MAX_BYTES / (part.len() + 1))))
        }
    };
    bytes.splice(range, new);
    bytes.truncate(MAX_BYTES);
}

/// The run of bytes `within` a class at or after a random place.
fn span(bytes: &[u8], rng: &mut Rng, within: impl Fn(u8) -> bool) -> Range<usize> {
    let from = rng.usize(..=bytes.len());
    let inside = bytes[from..].iter().position(|&byte| within(byte)).map_or(bytes.len(), |offset| from + offset);
    let before = bytes[..inside].iter().rev().take_while(|&&byte| within(byte)).count();
    inside - before..inside + bytes[inside..].iter().take_while(|&&byte| within(byte)).count()
}

/// How many delimiters and keys stand before a value in its line.
fn context(bytes: &[u8], value: &Range<usize>) -> usize {
    let line = bytes[..value.start].iter().rev().take(300).take_while(|&&byte| byte != b'\n');
    line.filter(|byte| b",;\t=\"".contains(byte)).count()
}
