//! XML snapshots: a network, a timetable and the position of each train at one moment.

mod journey;
mod network;
mod penalties;
mod standing;
mod tree;
mod values;

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
};

use railsat_model::{Builder, Instance, Itinerary, Location};

use self::{
    journey::{Journey, Sources},
    network::{Network, RunningTimes},
    tree::Element,
    values::Clock,
};
use crate::{
    Error, Infrastructure, ReadOptions,
    error::quoted,
    faults::{Faults, left_out_note},
    size_limit::Budget,
};

/// The instance, and what had to be assumed.
pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    let infrastructure = &options.infrastructure;
    let root = Element::parse(text)?;
    let mut builder = Builder::default();
    builder.instance.clock = true;
    let network = Network::read(&root, infrastructure, &mut builder)?;
    let snapshots = root.all("Snapshots/Snapshot");
    let &snapshot = snapshots.first().ok_or_else(|| root.error("the file has no `Snapshots/Snapshot`"))?;
    let mut assumptions = Vec::new();
    if snapshots.len() > 1 {
        assumptions.push(format!("The first of the file's {} snapshots counts.", snapshots.len()));
    }
    let clock = Clock::of(snapshot)?;
    let mut file = File::index(&root, snapshot, &builder, &network, &clock)?;
    let mut faults = Faults::default();
    let (schedules, mut journeys): (Vec<_>, Vec<_>) = file.journeys(&root, &mut faults)?.into_iter().unzip();
    assumptions.extend(faults.finish(options.skip_bad_trains && !journeys.is_empty())?.iter().map(left_out_note));
    if *infrastructure == Infrastructure::Full {
        assumptions.extend(standing::pin(&mut journeys, clock.now, &network, &mut builder));
    }
    for (journey, schedule) in journeys.into_iter().zip(&schedules) {
        builder
            .add_train(&journey.name, 1, &Itinerary::chain(journey.stages))
            .map_err(|cause| schedule.error(cause))?;
    }
    let instance = builder.finish().map_err(|invalid| match invalid.location {
        Location::Train(train) | Location::Visit { train, .. } => schedules[train].error(invalid.message),
        _ => root.error(invalid.message),
    })?;
    Ok((instance, assumptions))
}

type ById<'a> = HashMap<Cow<'a, str>, Vec<&'a Element<'a>>>;

/// Elements without an id belong to nothing, and are passed over.
fn by_id<'a>(parent: &'a Element, path: &str, key: &str) -> Result<ById<'a>, Error> {
    let mut found = ById::new();
    for element in parent.all(path) {
        if let Some(id) = element.optional(key)? {
            found.entry(id).or_default().push(element);
        }
    }
    Ok(found)
}

fn only<'a>(elements: &ById<'a>, id: &str, what: &str) -> Result<Option<&'a Element<'a>>, Error> {
    match elements.get(id).map_or(&[][..], Vec::as_slice) {
        [_, second, ..] => Err(second.error(format!("its {what} is listed twice"))),
        found => Ok(found.first().copied()),
    }
}

/// The sections that trains refer to. Only what a train in the instance needs is read, and can be at fault.
struct File<'a> {
    builder: &'a Builder,
    network: &'a Network,
    clock: &'a Clock,
    infos: ById<'a>,
    penalties: ById<'a>,
    speed_classes: ById<'a>,
    running_times: HashMap<String, RunningTimes>,
    seen: HashSet<String>,
    budget: Budget,
}

impl<'a> File<'a> {
    fn index(
        root: &'a Element,
        snapshot: &'a Element,
        builder: &'a Builder,
        network: &'a Network,
        clock: &'a Clock,
    ) -> Result<Self, Error> {
        Ok(Self {
            builder,
            network,
            clock,
            infos: by_id(snapshot, "TrainInfos/TrainInfo", "TrainId")?,
            penalties: by_id(root, "Objective/TrainDelayPenalties", "TrainId")?,
            speed_classes: by_id(root, "RunningTimes/SpeedClass", "Id")?,
            running_times: HashMap::new(),
            seen: HashSet::new(),
            budget: Budget::new(),
        })
    }

    /// The trains that are not left out, each with its schedule.
    fn journeys<'r>(
        &mut self,
        root: &'r Element<'r>,
        faults: &mut Faults,
    ) -> Result<Vec<(&'r Element<'r>, Journey)>, Error> {
        let schedules = root.all("TimeTable/TrainSchedules/TrainSchedule");
        if schedules.is_empty() {
            return Err(root.error("the file has no `TimeTable/TrainSchedules/TrainSchedule`"));
        }
        let mut journeys = Vec::new();
        for schedule in schedules.into_iter().filter(|schedule| schedule.all("ScheduledStop").len() >= 2) {
            let journey = schedule.required("TrainId").and_then(|id| {
                let named = |error: Error| Error { cause: format!("train {}: {}", quoted(&id), error.cause), ..error };
                self.journey(&id, schedule).map_err(named)
            });
            journeys.extend(faults.keep(journey).flatten().map(|journey| (schedule, journey)));
            if faults.is_full() {
                break;
            }
        }
        Ok(journeys)
    }

    fn journey(&mut self, id: &str, schedule: &Element) -> Result<Option<Journey>, Error> {
        let Some(info) = only(&self.infos, id, "`TrainInfo`")? else { return Ok(None) };
        if info.required("Position")?.eq_ignore_ascii_case("HasLeftTheNetwork") {
            return Ok(None);
        }
        if !self.seen.insert(id.to_owned()) {
            return Err(schedule.error("its `TrainSchedule` is listed twice"));
        }
        let class = schedule.required("SpeedClass")?;
        if !self.running_times.contains_key(&*class) {
            let unknown = || schedule.error(format!("its speed class {} is not in `RunningTimes`", quoted(&class)));
            let element = only(&self.speed_classes, &class, "speed class")?.ok_or_else(unknown)?;
            self.running_times.insert(class.to_string(), self.network.running_times(element)?);
        }
        let sources = Sources {
            builder: self.builder,
            network: self.network,
            clock: self.clock,
            schedule,
            info,
            running_times: &self.running_times[&*class],
            penalties: penalties::read(self.penalties.get(id).map_or(&[], Vec::as_slice), self.network)?,
        };
        sources.journey(id, &mut self.budget).map(Some)
    }
}
