//! The file's own objective: for each train and station, a piecewise linear penalty in hundredths.

use std::collections::HashMap;

use railsat_model::{Curve, MAX_COST, Piece, Time};

use super::{
    network::Network,
    tree::Element,
    values::{hundredths, seconds},
};
use crate::Error;

struct Band<'a> {
    element: &'a Element<'a>,
    piece: Piece,
    until: Option<Time>,
}

/// The penalties of one train by station, as curves over its delay.
pub(super) fn read(lists: &[&Element], network: &Network) -> Result<HashMap<usize, Curve>, Error> {
    let mut bands = Vec::new();
    for element in lists.iter().flat_map(|list| list.all("DelayPenalty")) {
        if let Some(station) = network.stations.find(&element.required("StationId")?) {
            bands.push((station, band(element)?));
        }
    }
    bands.sort_by_key(|(station, band)| (*station, band.piece.from));
    bands.chunk_by(|a, b| a.0 == b.0).map(|bands| Ok((bands[0].0, curve(bands)?))).collect()
}

fn band<'a>(element: &'a Element) -> Result<Band<'a>, Error> {
    let from = seconds(element, "FromSeconds")?.unwrap_or(0);
    let until = seconds(element, "ToSeconds")?.filter(|&until| until != -1);
    if until.is_some_and(|until| until <= from) {
        return Err(element.error("a penalty's `ToSeconds` must be -1 or above its `FromSeconds`"));
    }
    let (value, slope) = (hundredths(element, "FromValue")?, hundredths(element, "Slope")?);
    Ok(Band { element, piece: Piece::line(from, value.unwrap_or(0), slope.unwrap_or(0)), until })
}

/// Where no band applies, the penalty stays at the value that it has reached.
fn curve(bands: &[(usize, Band)]) -> Result<Curve, Error> {
    let mut pieces: Vec<Piece> = Vec::new();
    for (index, (_, band)) in bands.iter().enumerate() {
        let next = bands.get(index + 1).map(|(_, next)| next.piece.from);
        if next.is_some_and(|next| band.until.is_none_or(|until| until > next)) {
            return Err(band.element.error("two penalties at this station cover the same delay"));
        }
        if pieces.last().is_some_and(|last| last.at(band.piece.from - 1) > band.piece.value) {
            return Err(band.element.error("the penalty falls here, but it may only rise with the delay"));
        }
        pieces.push(band.piece);
        if let Some(until) = band.until.filter(|&until| Some(until) != next) {
            pieces.push(Piece::line(until, band.piece.at(until).min(MAX_COST), 0));
        }
    }
    Ok(Curve { pieces })
}

/// A curve over delay as a curve over time.
pub(super) fn after(aimed: Time, penalty: &Curve) -> Curve {
    Curve { pieces: penalty.pieces.iter().map(|piece| Piece { from: piece.from + aimed, ..*piece }).collect() }
}
