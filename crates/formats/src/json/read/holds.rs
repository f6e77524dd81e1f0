//! What one entry of a train holds, for sure and by choice.

use railsat_model::{Builder, Direction, MAX_TRACKS, Stage, Time, Use, Visit, Way};

use super::{
    network,
    values::{duration, either, object, one_of},
};
use crate::{
    Error,
    json::DIRECTIONS,
    json_reading::{Node, Object},
};

/// What an entry says of its direction. The rest follows from the entries around it.
#[derive(Default)]
pub(super) struct Heading {
    way: Option<Way>,
    by_resource: Vec<(usize, Option<Direction>)>,
}

impl Heading {
    /// Gives each hold on a section's track its direction. `around` is the way that the neighbours suggest.
    pub fn apply(&self, builder: &Builder, stage: &mut Stage, around: Way) {
        for hold in stage.visit.uses.iter_mut().chain(&mut stage.choice) {
            let stated = self.by_resource.iter().find(|(resource, _)| *resource == hold.resource);
            let usual = || builder.direction(hold.resource, self.way.unwrap_or(around));
            hold.direction = stated.map_or_else(usual, |&(_, direction)| direction);
        }
    }
}

struct Holds<'a> {
    builder: &'a Builder,
    release_time: Option<Time>,
    heading: Heading,
}

/// `visit` as the stage that `entry` describes.
pub(super) fn stage(builder: &Builder, entry: &Object, visit: Visit) -> Result<(Stage, Heading), Error> {
    let mut holds = Holds { builder, release_time: entry.read("release", duration)?, heading: Heading::default() };
    either(entry, "station", "section")?;
    let station = entry.read("station", |node| network::station(builder, node))?;
    let mut stage = match (station, entry.get("section")) {
        (Some(station), _) => builder.stop(station, visit),
        (None, Some(ends)) => {
            let [from, to] = network::two_stations(builder, ends)?;
            holds.heading.way = Some([Some(from), Some(to)]);
            builder.run(from, to, visit).map_err(|cause| ends.error(cause))?
        }
        (None, None) => Stage { visit, ..Stage::default() },
    };
    stage.choice.iter_mut().for_each(|hold| *hold = holds.released(*hold));
    if let Some(named) = either(entry, "resource", "resources")? {
        stage.visit.uses = named.one_or_more()?.into_iter().map(|node| holds.named(node)).collect::<Result<_, _>>()?;
        stage.choice.clear();
    }
    if let Some(options) = either(entry, "choice", "track")? {
        let option = |node: Node| match (entry.get("track"), station) {
            (None, _) => holds.named(node),
            (Some(_), Some(station)) => Ok(holds.released(builder.hold(network::track(builder, station, node)?))),
            (Some(_), None) => Err(node.error("a `track` needs a `station`; on the open line, name a `resource`")),
        };
        stage.choice = options.one_or_more()?.into_iter().map(option).collect::<Result<_, _>>()?;
        check_choice(&stage.choice, options)?;
    }
    if let (Some([Some(from), Some(to)]), Some(ends)) = (holds.heading.way, entry.get("section")) {
        let is_its_track = |hold: &Use| builder.section_of(hold.resource) == builder.section_between(from, to);
        if !stage.visit.uses.iter().chain(&stage.choice).any(is_its_track) {
            return Err(ends.error("the visit names what it holds, and no track of this section is among that"));
        }
    }
    Ok((stage, holds.heading))
}

impl Holds<'_> {
    fn released(&self, hold: Use) -> Use {
        Use { release_time: self.release_time.unwrap_or(hold.release_time), ..hold }
    }

    fn named(&mut self, node: Node) -> Result<Use, Error> {
        if !node.is_object() {
            return Ok(self.released(self.builder.hold(network::resource(self.builder, node)?)));
        }
        let item = object(node, &["id", "release", "direction"])?;
        let hold = self.released(self.builder.hold(network::resource(self.builder, item.need("id")?)?));
        let direction = item.read("direction", |node| one_of(node, &DIRECTIONS))?;
        self.heading.by_resource.extend(direction.map(|direction| (hold.resource, direction)));
        Ok(Use { release_time: item.read("release", duration)?.unwrap_or(hold.release_time), ..hold })
    }
}

fn check_choice(choice: &[Use], node: Node) -> Result<(), Error> {
    if !(1..=MAX_TRACKS).contains(&choice.len()) {
        return Err(node.error(format!("a choice is among 1 to {MAX_TRACKS} resources")));
    }
    if (1..choice.len()).any(|at| choice[..at].iter().any(|other| other.resource == choice[at].resource)) {
        return Err(node.error("the choice names a resource twice"));
    }
    Ok(())
}
