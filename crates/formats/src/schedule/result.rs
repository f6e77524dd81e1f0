//! Reads the result object. Other programs may write it too, so keys that play no part are passed over.

use railsat_model::{Cost, MAX_TIME, Time};

use super::{
    ScheduleError,
    paths::{ListedTrain, ListedVisit},
};
use crate::{
    Error,
    error::quoted,
    json_reading::{Node, Object},
};

const VERSION: i64 = 1;

pub(super) fn read(root: &Object) -> Result<(Vec<ListedTrain>, Option<Cost>), ScheduleError> {
    if root.get("railsat").is_some() || root.get("objective").is_some_and(Node::is_list) {
        return Err(root.node.error("this is an instance, not a schedule").into());
    }
    if let Some(version) = root.get("version").filter(|version| version.integer().is_ok_and(|v| v > VERSION)) {
        return Err(version.error(format!("this result needs a newer railsat; this one reads up to {VERSION}")).into());
    }
    if let Some(node) = root.get("status") {
        let status = node.text()?;
        if matches!(status.as_ref(), "infeasible" | "unknown") {
            let cause = format!("a result with the status {} has no schedule", quoted(&status));
            return Err(ScheduleError::Rejected(vec![node.error(cause)]));
        }
    }
    let trains = root.need("trains")?.list()?.into_iter().map(train).collect::<Result<_, _>>()?;
    Ok((trains, root.read("objective", Node::integer)?))
}

fn train(node: Node) -> Result<ListedTrain, Error> {
    let train = node.open_object()?;
    let visits = train.need("visits")?.list()?.into_iter().map(visit).collect::<Result<_, _>>()?;
    Ok(ListedTrain { offset: node.offset(), id: train.need("id")?.name()?.into(), visits })
}

fn visit(node: Node) -> Result<ListedVisit, Error> {
    let visit = node.open_object()?;
    let name = |node: Node| node.name().map(String::from);
    let rank = |node: Node| u32::try_from(node.index()?).map_err(|_| node.expected("a rank below 2^32"));
    Ok(ListedVisit {
        offset: node.offset(),
        visit: visit.read("visit", Node::index)?,
        station: visit.read("station", name)?,
        resources: visit.list("resources")?.into_iter().map(name).collect::<Result<_, _>>()?,
        enter: time(visit.need("enter")?)?,
        leave: visit.read("leave", time)?,
        rank: visit.read("rank", rank)?,
    })
}

/// Waiting may carry a schedule past the instance's largest time, but not by this much.
pub(crate) fn time(node: Node) -> Result<Time, Error> {
    let time = node.integer()?;
    if time.unsigned_abs() >> 20 > MAX_TIME as u64 {
        Err(node.error(format!("the time {time} is too large")))
    } else {
        Ok(time)
    }
}
