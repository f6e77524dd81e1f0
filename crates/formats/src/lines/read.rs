//! Reads the line format. A train's visits are track, station, track, …, last track, exit.

use railsat_model::{Builder, Instance, Itinerary, Location, MAX_TIME, Stage, Time, Use, Visit};

use super::stations::name_stations;
use crate::{
    Error,
    error::{quoted, suggestion},
};

const ROW_KEYS: [&str; 4] = ["AimedDepartureTime", "WaitTime", "BaseTime", "RunTime"];

struct Block<'a> {
    /// The word `TrainId=…`.
    head: &'a str,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    track: &'a str,
    label: &'a str,
    aimed: Time,
    wait: Time,
    base: Time,
    run: Time,
}

pub(crate) fn read(text: &str) -> Result<Instance, Error> {
    let blocks = blocks(text)?;
    let mut builder = Builder::default();
    blocks.iter().try_for_each(|block| add_train(text, block, &mut builder))?;
    name_stations(&mut builder).map_err(Error::new)?;
    let instance = builder.finish().map_err(|invalid| match invalid.location {
        Location::Train(train) => Error::at(text, blocks[train].head, invalid.message),
        Location::Visit { train, visit } => Error::at(text, blocks[train].rows[visit / 2].track, invalid.message),
        _ => Error::new(invalid.message),
    })?;
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        log::warn!("the last line has no line end; if the file is cut off, its last number is too small");
    }
    Ok(instance)
}

fn blocks(text: &str) -> Result<Vec<Block<'_>>, Error> {
    let mut blocks: Vec<Block> = Vec::new();
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let Some(first) = words.next().filter(|word| !word.starts_with('#')) else { continue };
        if first.starts_with("TrainId=") {
            values(text, words, ["Delay", "FreeRun"])?;
            blocks.push(Block { head: first, rows: Vec::new() });
            continue;
        }
        let block = blocks.last_mut().ok_or_else(|| Error::at(text, first, "expected `TrainId=…` before any row"))?;
        let row = row(text, first, words)?;
        if let Some(other) = block.rows.first().filter(|other| other.label != row.label) {
            let (this, other) = (quoted(row.label), quoted(other.label));
            let cause = format!("a row of {this} follows rows of {other}; is a line `TrainId=…` missing?");
            return Err(Error::at(text, row.label, cause));
        }
        block.rows.push(row);
    }
    Ok(blocks)
}

/// The values of `key=value` words, in the order of `keys`.
fn values<'a, const N: usize>(
    text: &str,
    words: impl Iterator<Item = &'a str>,
    keys: [&str; N],
) -> Result<[Option<&'a str>; N], Error> {
    let mut values = [None; N];
    for word in words {
        let fault = |cause: String| Error::at(text, word, cause);
        let (key, value) =
            word.split_once('=').ok_or_else(|| fault(format!("expected `key=value`, found {}", quoted(word))))?;
        let unknown = || fault(format!("unknown key {}{}", quoted(key), suggestion(key, keys)));
        let at = keys.iter().position(|&known| known == key).ok_or_else(unknown)?;
        if values[at].replace(value).is_some() {
            return Err(fault(format!("the key `{key}` is given twice")));
        }
    }
    Ok(values)
}

fn row<'a>(text: &str, track: &'a str, mut words: impl Iterator<Item = &'a str>) -> Result<Row<'a>, Error> {
    let is_value = |word: &&str| word.split_once('=').is_some_and(|(key, _)| ROW_KEYS.contains(&key));
    let label = words.next().filter(|word| !is_value(word));
    let label =
        label.ok_or_else(|| Error::at(text, track, "a row starts with its track and its train, as in `T3 Train7`"))?;
    let values = values(text, words, ROW_KEYS)?;
    let number = |at: usize| {
        let key = ROW_KEYS[at];
        let value = values[at].ok_or_else(|| Error::at(text, track, format!("the row has no `{key}`")))?;
        let digits = value.strip_prefix(['-', '+']).unwrap_or(value);
        let cause = match value.parse::<Time>() {
            Ok(number) if number < 0 && matches!(key, "WaitTime" | "RunTime") => "is negative".into(),
            Ok(number) if (-MAX_TIME..=MAX_TIME).contains(&number) => return Ok(number),
            _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                "is not a whole number of seconds".into()
            }
            _ => format!("is beyond ±{MAX_TIME} seconds"),
        };
        Err(Error::at(text, value, format!("{key} {} {cause}", quoted(value))))
    };
    Ok(Row { track, label, aimed: number(0)?, wait: number(1)?, base: number(2)?, run: number(3)? })
}

fn add_train(text: &str, block: &Block, builder: &mut Builder) -> Result<(), Error> {
    let name = &block.head["TrainId=".len()..];
    if name.is_empty() {
        return Err(Error::at(text, block.head, "the train has no id"));
    }
    if block.rows.is_empty() {
        return Err(Error::at(text, block.head, format!("train {} has no rows: is the file cut off?", quoted(name))));
    }
    let mut visits = Vec::with_capacity(2 * block.rows.len());
    for row in &block.rows {
        if !visits.is_empty() {
            visits.push(Visit { min_duration: row.wait, ..Visit::default() });
        }
        visits.push(Visit {
            earliest: Some(row.base),
            min_duration: row.run,
            aimed: Some(row.aimed),
            uses: vec![Use::exclusive(builder.resource(row.track), 0)],
            ..Visit::default()
        });
    }
    let stages = visits.into_iter().map(|visit| Stage { visit, ..Stage::default() });
    let itinerary = Itinerary { ends_in_stations: false, ..Itinerary::chain(stages.collect()) };
    builder.add_train(name, 1, &itinerary).map(drop).map_err(|cause| Error::at(text, block.head, cause))
}
