//! Shares the occupations of a place out among its tracks.

use railsat_model::Direction;

use super::{spacing::Demand, traffic::Traffic};

/// For each occupation, its track in the place that was last shared out.
pub(super) struct Allocation {
    track: Vec<Option<u8>>,
}

/// An occupation that finds no track, with one in its way on each that it could take.
pub(super) struct Crowd {
    pub latecomer: usize,
    pub holders: Vec<usize>,
}

/// The tracks of a place.
#[derive(Clone, Copy)]
pub(super) struct Tracks {
    pub count: usize,
    /// Whether each direction has half of them, and an odd one.
    pub one_way: bool,
    /// What holds on each.
    pub demand: Demand,
}

impl Tracks {
    /// The tracks for one heading, in the order of a stage's choices.
    fn choices(self, heading: Option<Direction>) -> impl Iterator<Item = usize> {
        let heading = heading.filter(|_| self.one_way);
        let choices = 0..if heading.is_some() { self.count.div_ceil(2) } else { self.count };
        choices.map(move |choice| if heading == Some(Direction::Backward) { self.count - 1 - choice } else { choice })
    }
}

impl Allocation {
    pub fn new(traffic: &Traffic) -> Self {
        Self { track: vec![None; traffic.time.len()] }
    }

    /// Gives each occupation in turn its first free track.
    pub fn share_out(&mut self, traffic: &Traffic, place: usize, tracks: Tracks) -> Result<(), Crowd> {
        let mut waiting: Vec<usize> = traffic.places[place].occupations.iter().map(|&it| it as usize).collect();
        waiting.sort_by_key(|&it| (traffic.time[it], traffic.time[it + 1]));
        waiting.iter().for_each(|&it| self.track[it] = None);
        for latecomer in waiting {
            let rivals = traffic.rivals(latecomer, tracks.demand.margin());
            let in_way =
                |&other: &usize| self.track[other].is_some() && tracks.demand.is_broken(traffic, latecomer, other);
            let in_way: Vec<usize> = rivals.filter(in_way).collect();
            let holder = |track: usize| in_way.iter().copied().find(|&other| self.track[other] == Some(track as u8));
            let choices = || tracks.choices(traffic.heading[latecomer]);
            let Some(free) = choices().find(|&track| holder(track).is_none()) else {
                return Err(Crowd { latecomer, holders: choices().filter_map(holder).collect() });
            };
            self.track[latecomer] = Some(free as u8);
        }
        Ok(())
    }

    /// Which of its choices an occupation was given; the first if none.
    pub fn choice(&self, traffic: &Traffic, occupation: usize, tracks: Tracks) -> usize {
        let is_given = |track: usize| self.track[occupation] == Some(track as u8);
        tracks.choices(traffic.heading[occupation]).position(is_given).unwrap_or(0)
    }
}
