//! Trains that each need, within one second, a resource that the next one leaves in that second.

use std::collections::HashMap;

use railsat_model::{Instance, Occupation, Schedule, Sharing, Spacing, Time, Use};

use super::usage::At;

/// Each ring of trains that would have to swap places, as the steps they cannot make and the resources they need.
pub fn swaps(instance: &Instance, plan: &Schedule, sharing: &Sharing, on: &[Vec<Occupation>]) -> Vec<Vec<(At, usize)>> {
    let seconds = seconds_with_handovers(sharing, on);
    let mut steps: Vec<At> = Vec::new();
    for (train, path) in plan.trains.iter().enumerate() {
        let positions = (0..path.len()).filter(|&position| seconds.binary_search(&path[position].enter).is_ok());
        steps.extend(positions.map(|position| At { train, position }));
    }
    steps.sort_by_key(|at| at.step(plan).enter);
    let mut rings = Vec::new();
    for together in steps.chunk_by(|a, b| a.step(plan).enter == b.step(plan).enter) {
        let movers: Vec<&[At]> = together.chunk_by(|a, b| a.train == b.train).collect();
        if movers.len() > 1 {
            Second::new(instance, plan, sharing, movers).play(&mut rings);
        }
    }
    rings
}

/// The seconds, in order, in which trains take over two or more resources from others. No other can have a ring.
fn seconds_with_handovers(sharing: &Sharing, on: &[Vec<Occupation>]) -> Vec<Time> {
    let mut seconds = Vec::new();
    for (held, leave) in on.iter().flatten().filter_map(|held| Some((held, held.leave?))) {
        for list in sharing.rivals(held.hold.resource).iter().map(|&rival| &on[rival]) {
            let takers = list[list.partition_point(|it| it.enter < leave)..].iter().take_while(|it| it.enter == leave);
            seconds.extend(takers.filter(|taker| taker.train != held.train).map(|_| leave));
        }
    }
    seconds.sort_unstable();
    seconds.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}

/// The steps of one second, made one by one.
struct Second<'a> {
    instance: &'a Instance,
    plan: &'a Schedule,
    sharing: &'a Sharing,
    /// For each train that moves, the steps that it has still to make.
    movers: Vec<&'a [At]>,
    /// By resource: each mover that is through with it in this second, its step that leaves it, and its hold.
    leaving: HashMap<usize, Vec<(usize, At, Use)>>,
}

impl<'a> Second<'a> {
    fn new(instance: &'a Instance, plan: &'a Schedule, sharing: &'a Sharing, movers: Vec<&'a [At]>) -> Self {
        let mut second = Self { instance, plan, sharing, movers: movers.clone(), leaving: HashMap::new() };
        for (mover, steps) in movers.into_iter().enumerate() {
            let kept = steps[steps.len() - 1].visit(instance, plan);
            for &at in steps.iter().filter(|at| at.position > 0) {
                let left = second.holds(At { position: at.position - 1, ..at });
                for &hold in left.iter().filter(|hold| !kept.holds(hold.resource)) {
                    second.leaving.entry(hold.resource).or_default().push((mover, at, hold));
                }
            }
        }
        second
    }

    fn holds(&self, at: At) -> &'a [Use] {
        &at.visit(self.instance, self.plan).uses
    }

    /// The mover that keeps another from making its step number `ahead`, and the resource between them.
    fn blocker(&self, mover: usize, ahead: usize) -> Option<(usize, usize)> {
        let stays = ahead + 1 == self.movers[mover].len();
        self.holds(self.movers[mover][ahead]).iter().find_map(|&hold| {
            let rivals = self.sharing.rivals(hold.resource).iter();
            let mut users = rivals.filter_map(|rival| self.leaving.get(rival)).flatten();
            // A train that stays on a resource must also let through those that have yet to pass over it.
            let blocks = |&&(other, leaves, held): &&(usize, At, Use)| {
                other != mover
                    && matches!(self.sharing.spacing(held, hold), Spacing::Clear(_))
                    && self.movers[other].first().is_some_and(|&at| at == leaves || stays && at < leaves)
            };
            users.find(blocks).map(|&(other, ..)| (other, hold.resource))
        })
    }

    fn play(mut self, rings: &mut Vec<Vec<(At, usize)>>) {
        let mut pending: Vec<usize> = (0..self.movers.len()).collect();
        while !pending.is_empty() {
            // Moves that end out of the way come first, since they hinder nobody.
            let mut moved = false;
            for &mover in &pending {
                let steps = self.movers[mover];
                let open = (0..steps.len()).take_while(|&ahead| self.blocker(mover, ahead).is_none());
                let clear = |&ahead: &usize| ahead + 1 == steps.len() || self.holds(steps[ahead]).is_empty();
                if let Some(ahead) = open.filter(clear).last() {
                    self.movers[mover] = &steps[ahead + 1..];
                    moved = true;
                }
            }
            if !moved {
                match pending.iter().find(|&&mover| self.blocker(mover, 0).is_none()) {
                    Some(&mover) => self.movers[mover] = &self.movers[mover][1..],
                    None => rings.push(self.take_ring(pending[0])),
                }
            }
            pending.retain(|&mover| !self.movers[mover].is_empty());
        }
    }

    /// With every mover blocked, follows the blockers from `mover` to a ring, and lets that ring through.
    fn take_ring(&mut self, mut mover: usize) -> Vec<(At, usize)> {
        let mut walk: Vec<(usize, usize)> = Vec::new();
        while let Some((other, resource)) = self.blocker(mover, 0).filter(|_| walk.iter().all(|seen| seen.0 != mover)) {
            walk.push((mover, resource));
            mover = other;
        }
        let ring = walk.into_iter().skip_while(|seen| seen.0 != mover);
        ring.map(|(mover, resource)| (std::mem::take(&mut self.movers[mover])[0], resource)).collect()
    }
}
