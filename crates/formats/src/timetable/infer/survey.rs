//! Counts the tracks that the fitted times need, and says for each place why.
//!
//! Whatever the fit achieved, the times fit on what is counted here.

use railsat_model::{MAX_TRACKS, Time, format_time};

use super::{
    MAX_FOLLOWING, MIN_FOLLOWING,
    doubling::Meets,
    spacing::Demand,
    tracks::{Allocation, Crowd, Tracks},
    traffic::{HOUR, Traffic},
};
use crate::timetable::{
    course::Course,
    evidence::{Basis, Evidence},
    layout::{Section, Yard},
};

/// With fewer meets to be expected by chance, their absence shows nothing.
const TELLING_MEETS: f64 = 3.0;
/// No timetable takes more of an hour than this. If it did, a late train would never find a gap.
const MOST_OCCUPIED: Time = HOUR * 3 / 4;
/// Where trains have a choice of tracks, following times are tried in these steps.
const FOLLOWING_STEP: usize = 30;
/// Trains from this time on are named first, since those of the night belong to another day's pages.
const MORNING: Time = 6 * 3600;

pub(super) struct Survey<'a> {
    pub traffic: &'a Traffic,
    pub courses: &'a [Course],
    pub allocation: Allocation,
}

impl Tracks {
    pub fn of_section(section: Section) -> Self {
        Self { count: section.tracks(), one_way: true, demand: Demand::of_track(section) }
    }

    pub fn of_yard(yard: Yard) -> Option<Self> {
        Some(Self { count: yard.tracks?, one_way: yard.one_way, demand: Demand::of_platform(yard) })
    }
}

impl Survey<'_> {
    /// A section's tracks and following time, as far as they are not `given`.
    pub fn section(&mut self, place: usize, given: Section, likely_double: bool, meets: Meets) -> (Section, Evidence) {
        // A headway without a following time is that of a track for one train.
        let stated = given.following.or((given.headway > 0).then_some(None));
        let mut section = Section { following: stated.or(Some(Some(MIN_FOLLOWING))), ..given };
        let mut evidence = Evidence::new(Basis::Given, "");
        if given.tracks.is_none() {
            let crowds = self.crowds(place, Tracks::of_section(section));
            section.tracks = Some((crowds.len() + 1).max(if likely_double { 2 } else { 1 }));
            evidence = self.section_evidence(place, section, &crowds, meets);
        }
        if stated.is_none() {
            let (following, closest) = self.following(place, section, meets);
            (section.following, evidence.following) = (Some(Some(following)), closest);
        }
        (section, evidence)
    }

    /// Why one track will not do, nor two, and so on until they will.
    fn crowds(&mut self, place: usize, tracks: Tracks) -> Vec<Crowd> {
        let crowd = |count| self.allocation.share_out(self.traffic, place, Tracks { count, ..tracks }).err();
        (1..MAX_TRACKS).map_while(crowd).collect()
    }

    fn section_evidence(&self, place: usize, section: Section, crowds: &[Crowd], meets: Meets) -> Evidence {
        let (traffic, demand, chance) = (self.traffic, Demand::of_track(section), meets.by_chance.round());
        let forcing = |same_way: bool| {
            let is_proof =
                |&(a, b): &(usize, usize)| traffic.same_way(a, b) == same_way && demand.cannot_hold(traffic, a, b);
            let proofs = || demand.conflicts(traffic, place).filter(is_proof);
            proofs().find(|&(a, _)| traffic.time[a] >= MORNING).or_else(|| proofs().next())
        };
        let found = |crowd: &Crowd| (crowd.holders[crowd.holders.len() - 1], crowd.latecomer);
        let (basis, mut reasons): (Basis, Vec<_>) = match (crowds.len(), section.tracks()) {
            (0, 1) if meets.by_chance < TELLING_MEETS => {
                return Evidence::new(Basis::Assumed, "no trains meet here, but too few run to show it");
            }
            (0, 1) => return Evidence::new(Basis::Observed, format!("no trains meet here; by chance {chance} would")),
            (0, _) if meets.is_busy() => return Evidence::new(Basis::FilledIn, "too many trains run for one track"),
            (0, _) => {
                return Evidence::new(Basis::FilledIn, "no trains need meet here, but the line around looks double");
            }
            (count, _) => match forcing(count > 1).filter(|_| count <= 2) {
                Some(two) => {
                    (Basis::Forced, (count > 1).then(|| forcing(false)).flatten().into_iter().chain([two]).collect())
                }
                None => (Basis::FilledIn, crowds.iter().map(found).collect()),
            },
        };
        reasons.dedup();
        let reasons: Vec<String> = reasons.into_iter().map(|(a, b)| self.encounter(a, b)).collect();
        let preface = if basis == Basis::Forced { "" } else { "by the estimates, " };
        Evidence::new(basis, format!("{preface}{}", reasons.join("; ")))
    }

    fn encounter(&self, a: usize, b: usize) -> String {
        let verb = if self.traffic.same_way(a, b) { "run side by side" } else { "meet" };
        format!("{} and {} {verb} at {}", self.name(a), self.name(b), self.moment([a, b]))
    }

    fn name(&self, occupation: usize) -> &str {
        &self.courses[self.traffic.train(occupation).courses[0]].name
    }

    /// The minute in which the last of them enters.
    fn moment(&self, occupations: impl IntoIterator<Item = usize>) -> String {
        let time = occupations.into_iter().map(|it| self.traffic.time[it]).max().unwrap_or(0).max(0);
        format_time(time - time % 60, true)
    }

    /// The longest following time that the trains keep, and the two that allow no longer one.
    fn following(&mut self, place: usize, section: Section, meets: Meets) -> (Time, String) {
        let traffic = self.traffic;
        let (mut following, mut closest) = (MAX_FOLLOWING, None);
        if section.tracks() <= 2 {
            let time = &traffic.time;
            let lead = |a: usize, b: usize| (time[b] - time[a]).min(time[b + 1] - time[a + 1]);
            let followers = traffic.pairs(place, MAX_FOLLOWING).filter(|&(a, b)| traffic.same_way(a, b));
            let gaps = followers.map(|(a, b)| (lead(a, b).max(lead(b, a)), a, b));
            // Trains that are closer than the least time conflict with the tracks that were given.
            if let Some((gap, a, b)) = gaps.filter(|&(gap, ..)| gap < MAX_FOLLOWING).min() {
                (following, closest) = (gap.max(MIN_FOLLOWING), Some((a, b)));
            }
            let busiest = meets.busiest[0].max(meets.busiest[1]).max(1) as Time;
            following = following.min((MOST_OCCUPIED / busiest).max(MIN_FOLLOWING));
        } else {
            for time in (MIN_FOLLOWING..=MAX_FOLLOWING).rev().step_by(FOLLOWING_STEP) {
                following = time;
                let tracks = Tracks::of_section(Section { following: Some(Some(time)), ..section });
                let Err(crowd) = self.allocation.share_out(traffic, place, tracks) else { break };
                closest = Some((crowd.holders[0], crowd.latecomer));
            }
        }
        let named = |(a, b)| format!("{} and {} at {}", self.name(a), self.name(b), self.moment([a, b]));
        (following, closest.map_or_else(|| "assumed".into(), named))
    }

    /// The tracks of a station that is no terminus. `beside` are those of its sections.
    pub fn station(&mut self, place: usize, given: Yard, beside: &[usize]) -> (Yard, Evidence) {
        let traffic = self.traffic;
        let any_way = Tracks { count: 1, one_way: false, demand: Demand::of_platform(given) };
        let crowds = self.crowds(place, any_way);
        let (needed, carried) = (crowds.len() + 1, beside.iter().sum::<usize>().div_ceil(2));
        // The lines run on through a station, but a third track need not.
        let lines = if let [a, b] = *beside { a.min(b).max(a.max(b).min(2)) } else { carried };
        let count = needed.max(lines).min(MAX_TRACKS);
        let all_go_through = traffic.places[place].occupations.iter().all(|&it| traffic.heading[it as usize].is_some());
        let one_way = (count, lines) == (2, 2)
            && all_go_through
            && self.allocation.share_out(traffic, place, Tracks { count, one_way: true, ..any_way }).is_ok();
        let evidence = match crowds.last() {
            _ if count > needed => Evidence::new(Basis::FilledIn, "as many as the lines through it have"),
            None => Evidence::new(Basis::Assumed, "no two trains are here at once"),
            Some(crowd) => self.station_evidence(crowd),
        };
        (Yard { tracks: Some(count).filter(|_| needed < MAX_TRACKS), one_way, ..given }, evidence)
    }

    fn station_evidence(&self, crowd: &Crowd) -> Evidence {
        let Traffic { earliest, latest, heading, .. } = self.traffic;
        let all: Vec<usize> = crowd.holders.iter().copied().chain([crowd.latecomer]).collect();
        // A train can take a track in the second that another leaves it, unless they run towards each other.
        let opposing = |a: usize, b: usize| heading[a].zip(heading[b]).is_some_and(|(a, b)| a != b);
        let surely_finds = |a: usize, b: usize| a == b || latest[a] < earliest[b + 1] + Time::from(opposing(a, b));
        let on_one_day = |a: usize, b: usize| a == b || self.traffic.rivals(a, 1).any(|it| it == b);
        let is_sure = all.iter().all(|&a| all.iter().all(|&b| surely_finds(a, b) && on_one_day(a, b)));
        let holders: Vec<&str> = crowd.holders.iter().map(|&it| self.name(it)).collect();
        let text =
            format!("{} and {} are here at {}", holders.join(", "), self.name(crowd.latecomer), self.moment(all));
        match is_sure {
            true => Evidence::new(Basis::Forced, text),
            false => Evidence::new(Basis::FilledIn, format!("by the estimates, {text}")),
        }
    }
}
