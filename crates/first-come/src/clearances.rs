//! When the trains that have gone before let the next one onto a resource, and off it.

use railsat_model::{Direction, Sharing, Time, Use};

/// A time, and the train that it is due to. A train keeps no distance from itself.
type Mark = (Time, usize);

/// The trains that have used a resource in one way.
#[derive(Clone, Copy)]
struct Traffic {
    entered: Mark,
    left: Mark,
    /// The end of the release time.
    free: Mark,
}

const WAYS: [Option<Direction>; 3] = [None, Some(Direction::Forward), Some(Direction::Backward)];

pub(crate) struct Clearances<'a> {
    sharing: &'a Sharing,
    /// For each resource and each of [`WAYS`].
    traffic: Vec<[Traffic; 3]>,
}

fn way(hold: Use) -> usize {
    WAYS.iter().position(|&way| way == hold.direction).unwrap_or(0)
}

fn after((time, by): Mark, gap: Time, train: usize) -> Time {
    if by == train { Time::MIN } else { time + gap }
}

impl<'a> Clearances<'a> {
    pub fn new(sharing: &'a Sharing, resources: usize) -> Self {
        let never = (Time::MIN, 0);
        Self { sharing, traffic: vec![[Traffic { entered: never, left: never, free: never }; 3]; resources] }
    }

    pub fn to_enter(&self, train: usize, hold: Use) -> Time {
        let mut time = Time::MIN;
        for &rival in self.sharing.rivals(hold.resource) {
            for (theirs, traffic) in self.traffic[rival].iter().enumerate() {
                let following = self.sharing.following(hold).filter(|_| (rival, theirs) == (hold.resource, way(hold)));
                time =
                    time.max(following.map_or(after(traffic.free, 0, train), |gap| after(traffic.entered, gap, train)));
            }
        }
        time
    }

    pub fn to_leave(&self, train: usize, hold: Use) -> Time {
        self.sharing
            .following(hold)
            .map_or(Time::MIN, |gap| after(self.traffic[hold.resource][way(hold)].left, gap, train))
    }

    pub fn enter(&mut self, train: usize, hold: Use, time: Time) {
        self.traffic[hold.resource][way(hold)].entered = (time, train);
    }

    pub fn leave(&mut self, train: usize, hold: Use, time: Time) {
        let traffic = &mut self.traffic[hold.resource][way(hold)];
        traffic.left = (time, train);
        traffic.free = (traffic.free.0.max(time + hold.release_time), train);
    }
}
