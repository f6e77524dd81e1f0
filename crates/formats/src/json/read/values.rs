//! Objects, names, times, durations and costs in JSON.

use railsat_model::{Cost, Curve, MAX_COST, MAX_TIME, Names, Objective, Piece, Time};

use crate::{
    Error,
    error::{quoted, suggestion},
    json::version::ANNEX,
    json_reading::{Node, Object},
    parse_duration, parse_time,
};

/// An object with no keys but these, and with those of its annex.
pub(super) fn object<'a>(node: Node<'a>, keys: &[&str]) -> Result<Object<'a>, Error> {
    let mut object = node.open_object()?;
    take_annex(&mut object)?;
    object.allow_only(keys).map(|()| object)
}

/// Takes in the keys that were put out of the way of older readers.
pub(super) fn take_annex(object: &mut Object) -> Result<(), Error> {
    // Any other comment is the user's, and may be anything.
    let comment = object.get("comment").filter(|it| it.is_object()).and_then(|it| it.open_object().ok());
    if let Some(annex) = comment.and_then(|comment| comment.get(ANNEX)) {
        object.absorb(annex.open_object()?);
    }
    Ok(())
}

/// The number of the name in `node`.
pub(super) fn look_up(names: &Names, node: Node, kind: &str) -> Result<usize, Error> {
    let name = node.name()?;
    names.find(&name).ok_or_else(|| {
        node.error(format!("the {kind} {} is not in `{kind}s`{}", quoted(&name), suggestion(&name, names.iter())))
    })
}

/// The meaning of the word in `node`.
pub(super) fn one_of<T: Copy>(node: Node, words: &[(&str, T)]) -> Result<T, Error> {
    let given = node.text()?;
    words.iter().find(|(word, _)| *word == given).map(|&(_, meaning)| meaning).ok_or_else(|| {
        node.expected(&words.iter().map(|(word, _)| format!("\"{word}\"")).collect::<Vec<_>>().join(" or "))
    })
}

pub(super) fn seconds(node: Node) -> Result<Time, Error> {
    match node.integer()? {
        seconds if (-MAX_TIME..=MAX_TIME).contains(&seconds) => Ok(seconds),
        seconds => Err(node.error(format!("{seconds} is beyond ±{MAX_TIME} seconds"))),
    }
}

/// A duration that may be negative.
pub(super) fn offset(node: Node) -> Result<Time, Error> {
    if node.is_text() { parse_duration(&node.text()?).map_err(|error| node.error(error.cause)) } else { seconds(node) }
}

pub(super) fn duration(node: Node) -> Result<Time, Error> {
    match offset(node)? {
        ..0 => Err(node.error(format!("the duration {} is negative", node.raw()))),
        duration => Ok(duration),
    }
}

pub(super) fn cost(node: Node) -> Result<Cost, Error> {
    match node.integer()? {
        cost @ 0..=MAX_COST => Ok(cost),
        _ => Err(node.expected(&format!("a whole number from 0 to {MAX_COST}"))),
    }
}

pub(super) fn label(node: Node) -> Result<String, Error> {
    node.name().map(String::from)
}

/// The value of whichever of two keys for the same thing is given.
pub(super) fn either<'a>(object: &Object<'a>, one: &str, other: &str) -> Result<Option<Node<'a>>, Error> {
    match (object.get(one), object.get(other)) {
        (Some(_), Some(second)) => Err(second.error(format!("give `{one}` or `{other}`, not both"))),
        (first, second) => Ok(first.or(second)),
    }
}

/// Reads points in time, and notes whether any is a clock time.
#[derive(Default)]
pub(super) struct Clock {
    pub used: bool,
}

impl Clock {
    pub fn time(&mut self, node: Node) -> Result<Time, Error> {
        if !node.is_text() {
            return seconds(node);
        }
        let text = node.text()?;
        // "0815" is more likely a clock time than 815 seconds.
        if !text.contains(':') {
            return Err(node.expected("a clock time such as \"08:15\", or seconds without quotes"));
        }
        self.used = true;
        parse_time(&text).map_err(|error| node.error(error.cause))
    }

    /// The curves under `key`, if there are any.
    pub fn curves(&mut self, object: &Object, key: &str, aimed: Option<Time>) -> Result<Vec<Curve>, Error> {
        let curves = object.read(key, Node::one_or_more)?.unwrap_or_default();
        curves.into_iter().map(|node| self.curve(node, aimed)).collect()
    }

    /// A list of pieces, one piece, or a standard cost of the delay after `aimed`.
    fn curve(&mut self, node: Node, aimed: Option<Time>) -> Result<Curve, Error> {
        if !node.is_text() {
            let pieces = node.one_or_more()?.into_iter().map(|piece| self.piece(piece));
            return Ok(Curve { pieces: pieces.collect::<Result<_, _>>()? });
        }
        let aimed = aimed.ok_or_else(|| {
            node.error("a cost of delay needs an `aimed` time on its visit, or a `departure` if it is for leaving")
        })?;
        match node.text()?.parse() {
            Ok(Objective::Linear) => Ok(Curve::linear(aimed)),
            Ok(Objective::Stairs(width)) => Ok(Curve::stairs(aimed, width)),
            Ok(Objective::Steps(values)) => Ok(Curve::steps(aimed, values)),
            _ => {
                Err(node.expected("\"linear\", \"stairs[:S]\", \"steps[:A,B,C]\" with A ≤ B ≤ C, or a list of pieces"))
            }
        }
    }

    fn piece(&mut self, node: Node) -> Result<Piece, Error> {
        let piece = node.object(&["from", "value", "slope", "per"])?;
        Ok(Piece {
            from: self.time(piece.need("from")?)?,
            value: piece.read("value", cost)?.unwrap_or(0),
            slope: piece.read("slope", cost)?.unwrap_or(0),
            per: piece.read("per", duration)?.unwrap_or(1),
        })
    }
}
