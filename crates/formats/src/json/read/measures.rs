//! Reads what may be done beyond waiting, the facts of that kind, and the branches of a problem that has been solved.

use railsat_model::{Allowed, Branch, BranchKind, Builder, Cost, Period, Setting, Time};

use super::{
    network,
    values::{Clock, duration, label, object},
};
use crate::{
    Error,
    json_reading::{Node, Object},
    parse_allowed,
};

/// The words of `--allow`, as one text or a list.
pub(super) fn allowed(node: Node) -> Result<Allowed, Error> {
    node.one_or_more()?.into_iter().try_fold(Allowed::default(), |before, words| {
        Ok(parse_allowed(&words.text()?).map_err(|fault| words.error(fault.cause))?.or(before))
    })
}

/// `false`, a duration, or `true` for the usual one.
pub(super) fn setting(object: &Object, key: &str, usual: Time) -> Result<Setting, Error> {
    let read = |node: Node| match node.boolean() {
        Ok(is_possible) => Ok(if is_possible { Setting::Yes(usual) } else { Setting::No }),
        Err(_) => duration(node).map(Setting::Yes),
    };
    Ok(object.read(key, read)?.unwrap_or_default())
}

pub(super) fn passengers(object: &Object) -> Result<Option<Cost>, Error> {
    object.read("passengers", super::values::cost)
}

pub(super) fn of_instance(root: &Object, clock: &mut Clock, builder: &mut Builder) -> Result<(), Error> {
    builder.instance.measures.allowed = root.read("allow", allowed)?.unwrap_or_default();
    for node in root.list("single_line")? {
        let item = object(node, &["section", "from", "until"])?;
        let [a, b] = network::two_stations(builder, item.need("section")?)?;
        let section = builder.section_between(a, b).ok_or_else(|| node.error("no section joins these stations"))?;
        builder.instance.measures.single_line.push((section, period(&item, clock)?));
    }
    Ok(())
}

/// For the train that was added last.
pub(super) fn of_train(train: &Object, name: &str, builder: &mut Builder) -> Result<(), Error> {
    let visits = &builder.instance.trains[builder.instance.trains.len() - 1].visits;
    let on_the_way = |node: Node| {
        let station = network::station(builder, node)?;
        let is_elsewhere = |visit: &railsat_model::Visit| {
            visit.station != Some(station) && !visit.is_marker() && (visit.station.is_some() || !visit.uses.is_empty())
        };
        let is_inner = |at: usize| visits[..at].iter().any(is_elsewhere) && visits[at..].iter().any(is_elsewhere);
        let calls = (0..visits.len()).any(|at| visits[at].station == Some(station) && is_inner(at));
        calls.then_some(station).ok_or_else(|| node.error("the train does not come to this station on its way"))
    };
    let (start, end) = (train.read("starts_at", on_the_way)?, train.read("terminates_at", on_the_way)?);
    let measures = &mut builder.instance.measures;
    measures.by_train.extend(train.read("allow", allowed)?.map(|allowed| (name.to_owned(), allowed)));
    measures.cancelled.extend((train.read("cancelled", Node::boolean)? == Some(true)).then(|| name.to_owned()));
    measures.starts.extend(start.map(|station| (name.to_owned(), station)));
    measures.ends.extend(end.map(|station| (name.to_owned(), station)));
    Ok(())
}

pub(super) fn branch(node: Node, clock: &mut Clock) -> Result<Box<Branch>, Error> {
    let branch = object(node, &["kind", "train", "from", "until", "skips", "price", "fact"])?;
    let (word, train) = (branch.need("kind")?, || label(branch.need("train")?));
    let kind = match &*word.text()? {
        "entrance" => BranchKind::Entrance,
        "cancel" => BranchKind::Cancel,
        "not-needed" => BranchKind::NotNeeded { of: train()? },
        "start" => BranchKind::Start { unit_of: branch.read("train", label)? },
        "end" => BranchKind::End { is_resumed: false },
        "interrupt" => BranchKind::End { is_resumed: true },
        "give-unit" => BranchKind::GiveUnit { to: train()? },
        "exit" => BranchKind::Exit,
        "wrong-track" => {
            BranchKind::WrongTrack { during: branch.get("from").map(|_| period(&branch, clock)).transpose()? }
        }
        _ => return Err(word.expected("a kind of branch that railsat writes")),
    };
    let [start, end] = branch.need("skips")?.list()?[..] else {
        return Err(node.error("`skips` is a list of two positions"));
    };
    let (price, is_fact) = (branch.read("price", duration)?, branch.read("fact", Node::boolean)?.unwrap_or(false));
    Ok(Box::new(Branch { kind, skips: start.index()?..end.index()?, price, is_fact }))
}

fn period(item: &Object, clock: &mut Clock) -> Result<Period, Error> {
    let period = Period { from: clock.time(item.need("from")?)?, until: clock.time(item.need("until")?)? };
    if period.from < period.until { Ok(period) } else { Err(item.node.error("a period must end after it starts")) }
}
