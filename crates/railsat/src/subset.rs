//! Taking trains out of an instance.

use railsat_model::{Instance, Stay};

/// The instance with only the trains that `keep` marks, and only the rules among them.
pub(crate) fn with_trains(instance: &Instance, keep: &[bool]) -> Instance {
    let kept = instance.trains.iter().zip(keep).filter(|(_, kept)| **kept);
    let mut part = Instance {
        name: instance.name.clone(),
        stations: instance.stations.clone(),
        resources: instance.resources.clone(),
        conflicts: instance.conflicts.clone(),
        trains: kept.map(|(train, _)| train.clone()).collect(),
        links: instance.links.clone(),
        separations: instance.separations.clone(),
        groups: instance.groups.clone(),
        orders: instance.orders.clone(),
        ..*instance
    };
    renumber_rules(&mut part, keep);
    part
}

/// [`with_trains`] in place.
pub(crate) fn retain_trains(instance: &mut Instance, keep: &[bool]) {
    retain_marked(&mut instance.trains, keep);
    renumber_rules(instance, keep);
}

pub(crate) fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut marks = keep.iter();
    items.retain(|_| marks.next() == Some(&true));
}

fn renumber_rules(instance: &mut Instance, keep: &[bool]) {
    let mut numbers = 0..;
    let new_index: Vec<Option<usize>> = keep.iter().map(|&kept| if kept { numbers.next() } else { None }).collect();
    let renumber = |train: &mut usize| new_index[*train].map(|index| *train = index).is_some();
    let stays = |stay: &mut Stay| renumber(&mut stay.train);
    instance.links.retain_mut(|link| stays(&mut link.from.stay) && stays(&mut link.to.stay));
    instance.separations.retain_mut(|rule| stays(&mut rule.a.stay) && stays(&mut rule.b.stay));
    instance.orders.retain_mut(|order| renumber(&mut order.first) && renumber(&mut order.second));
    instance.groups.retain_mut(|group| {
        group.members.retain_mut(|member| member.iter_mut().all(stays));
        group.members.len() >= 2
    });
}
