//! What a random instance may contain.

/// The sizes and the features of random instances.
///
/// A feature that is on appears in some instances, not in each: all at once would leave few feasible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    /// The most trains; there are at least two. The oracle slows down quickly above five.
    pub trains: usize,
    /// The most sections of the line.
    pub sections: usize,
    /// The typical grain of times, in seconds. At 60, delays fall on both sides of 180 and 360 s.
    pub unit: i64,
    /// Stations with one track or none, so that a waiting train keeps others out.
    pub blocking: bool,
    /// Stations with two or three tracks, parallel tracks, and edges that skip a visit.
    pub routes: bool,
    /// Visits that hold more than one resource.
    pub several_resources: bool,
    /// Release times.
    pub release_times: bool,
    /// Visits that hold a resource for no time.
    pub zero_durations: bool,
    /// Latest start times.
    pub windows: bool,
    /// Resources on a train's first and last visit.
    pub end_resources: bool,
    /// Trains that turn back, and so use resources twice.
    pub revisits: bool,
    /// The conflict relation between different resources.
    pub conflicts: bool,
    /// Closures.
    pub closures: bool,
    /// Costs of all shapes in the instance itself, on optional visits too, and a settled cost.
    pub own_costs: bool,
    /// Train weights from 0 to 3.
    pub weights: bool,
    /// Maximum durations.
    pub max_durations: bool,
    /// Links.
    pub links: bool,
    /// Separations, and the stations' reception and expedition times.
    pub separations: bool,
    /// Groups.
    pub groups: bool,
    /// Imposed orders.
    pub orders: bool,
    /// Times before zero.
    pub negative_times: bool,
    /// Stations and sections with one to four tracks, and trains from the model's builder.
    pub real_tracks: bool,
    /// Following times on most sections, zero among them. Needs `real_tracks`.
    pub following: bool,
    /// Units that turn, and keep their platform meanwhile. Needs `real_tracks`.
    pub kept_platforms: bool,
    /// Trains with several last visits: they stay on any track of a station, or end early. Needs `real_tracks`.
    pub several_ends: bool,
    /// Reception and expedition times at most stations. Needs `real_tracks`.
    pub station_times: bool,
    /// Requirements.
    pub requirements: bool,
    /// Links that may be broken at a price.
    pub prices: bool,
}

impl Features {
    /// Chains of exclusive tracks between stations that hold any number of trains. Always feasible.
    pub const LINE: Self = Self {
        trains: 4,
        sections: 3,
        unit: 60,
        blocking: false,
        routes: false,
        several_resources: false,
        release_times: false,
        zero_durations: false,
        windows: false,
        end_resources: false,
        revisits: false,
        conflicts: false,
        closures: false,
        own_costs: false,
        weights: true,
        max_durations: false,
        links: false,
        separations: false,
        groups: false,
        orders: false,
        negative_times: true,
        real_tracks: false,
        following: false,
        kept_platforms: false,
        several_ends: false,
        station_times: false,
        requirements: false,
        prices: false,
    };

    /// Chains with everything that concerns resources, windows and costs.
    pub const BLOCKING: Self = Self {
        blocking: true,
        several_resources: true,
        release_times: true,
        zero_durations: true,
        windows: true,
        end_resources: true,
        revisits: true,
        conflicts: true,
        own_costs: true,
        ..Self::LINE
    };

    /// [`Features::BLOCKING`] with alternative routes: all that DISPLIB has, and the conflict relation.
    pub const ROUTES: Self = Self { routes: true, ..Self::BLOCKING };

    /// Lines with the timetable rules.
    pub const RULES: Self = Self::LINE.with_rules();

    /// Routes and rules together.
    pub const ALL: Self = Self::ROUTES.with_rules();

    /// The presets on plain resources, with their names.
    pub const PRESETS: [(&'static str, Self); 5] = [
        ("line", Self::LINE),
        ("blocking", Self::BLOCKING),
        ("routes", Self::ROUTES),
        ("rules", Self::RULES),
        ("all", Self::ALL),
    ];

    /// Stations and sections whose tracks hold one train each, with headways and closures. Always feasible.
    pub const TRACKS: Self = Self {
        sections: 2,
        real_tracks: true,
        blocking: true,
        routes: true,
        release_times: true,
        zero_durations: true,
        closures: true,
        own_costs: true,
        ..Self::LINE
    };

    /// Trains that follow each other, and convoys on single track.
    pub const FOLLOWING: Self = Self { following: true, windows: true, orders: true, revisits: true, ..Self::TRACKS };

    /// Turnarounds that keep their platform.
    pub const PLATFORMS: Self = Self { kept_platforms: true, ..Self::TRACKS };

    /// Routes that depend on those of other trains.
    pub const REQUIREMENTS: Self = Self { requirements: true, several_ends: true, ..Self::TRACKS };

    /// Links with a price, and some without.
    pub const PRICES: Self = Self { prices: true, links: true, ..Self::TRACKS };

    /// Several last visits.
    pub const ENDS: Self = Self { several_ends: true, windows: true, ..Self::TRACKS };

    /// Reception and expedition times.
    pub const STATION_TIMES: Self = Self { station_times: true, ..Self::TRACKS };

    /// Everything that a railway can have.
    pub const RAILWAY: Self = Self {
        kept_platforms: true,
        several_ends: true,
        station_times: true,
        requirements: true,
        prices: true,
        conflicts: true,
        ..Self::FOLLOWING.with_rules()
    };

    /// The presets on real stations and sections, with their names.
    pub const RAILWAY_PRESETS: [(&'static str, Self); 7] = [
        ("following", Self::FOLLOWING),
        ("platforms", Self::PLATFORMS),
        ("requirements", Self::REQUIREMENTS),
        ("prices", Self::PRICES),
        ("ends", Self::ENDS),
        ("station times", Self::STATION_TIMES),
        ("railway", Self::RAILWAY),
    ];

    /// [`Features::PRESETS`], then [`Features::RAILWAY_PRESETS`].
    pub fn every_preset() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        Self::PRESETS.into_iter().chain(Self::RAILWAY_PRESETS)
    }

    /// [`Features::every_preset`] with no more than so many trains.
    pub fn every_preset_with(trains: usize) -> impl Iterator<Item = (&'static str, Self)> + Clone {
        Self::every_preset().map(move |(name, features)| (name, Self { trains, ..features }))
    }

    const fn with_rules(self) -> Self {
        Self { closures: true, max_durations: true, links: true, separations: true, groups: true, orders: true, ..self }
    }
}
