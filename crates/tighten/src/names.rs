//! The filters by name, as `--filters` takes them.

use std::{fmt, str::FromStr};

use serde::{Serialize, Serializer};

/// One filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Filter {
    /// Arc consistency by AC3.
    Ac3,
    /// Arc consistency by AC4.
    Ac4,
    /// 2-consistency by 2-C3.
    TwoC3,
    /// 2-consistency by 2-C3OPL.
    TwoC3Opl,
    /// 2-consistency by 2-C4.
    TwoC4,
    /// Edge-finding on each resource.
    EdgeFinding,
    /// Not-first and not-last on each resource.
    NotFirstNotLast,
    /// Inter-distance on each resource, with its shortest occupation as the distance.
    InterDistance,
    /// Track parallelization on each group.
    Parallel,
}

impl Filter {
    /// Every filter, in the order in which they run.
    pub const ALL: &[Self] = &[
        Self::Ac3,
        Self::Ac4,
        Self::TwoC3,
        Self::TwoC3Opl,
        Self::TwoC4,
        Self::EdgeFinding,
        Self::NotFirstNotLast,
        Self::InterDistance,
        Self::Parallel,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ac3 => "ac3",
            Self::Ac4 => "ac4",
            Self::TwoC3 => "2c3",
            Self::TwoC3Opl => "2c3opl",
            Self::TwoC4 => "2c4",
            Self::EdgeFinding => "edge-finding",
            Self::NotFirstNotLast => "not-first-not-last",
            Self::InterDistance => "inter-distance",
            Self::Parallel => "parallel",
        }
    }
}

/// A set of filters, written `none`, `all`, or as names parted by commas. The default is `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Filters(u16);

impl Filters {
    /// No filter.
    pub const NONE: Self = Self(0);
    /// Every filter.
    pub const ALL: Self = Self((1 << Filter::ALL.len()) - 1);

    /// Whether it has no filter.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether it has this filter.
    pub fn contains(self, filter: Filter) -> bool {
        self.0 & Self::from(filter).0 != 0
    }

    /// Its filters, in the order in which they run.
    pub fn iter(self) -> impl Iterator<Item = Filter> {
        Filter::ALL.iter().copied().filter(move |&filter| self.contains(filter))
    }
}

/// A name that no filter has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "no filter is called {0:?}; write none, all, or some of these parted by commas: {names}",
    names = names(Filters::ALL, ", ")
)]
pub struct UnknownFilter(String);

fn names(filters: Filters, separator: &str) -> String {
    filters.iter().map(Filter::name).collect::<Vec<_>>().join(separator)
}

impl From<Filter> for Filters {
    fn from(filter: Filter) -> Self {
        Self(1 << filter as u16)
    }
}

impl FromIterator<Filter> for Filters {
    fn from_iter<I: IntoIterator<Item = Filter>>(filters: I) -> Self {
        Self(filters.into_iter().fold(0, |set, filter| set | Self::from(filter).0))
    }
}

impl FromStr for Filter {
    type Err = UnknownFilter;

    /// Also takes the papers' spellings, such as `2-C3OPL` and `not-first/not-last`.
    fn from_str(text: &str) -> Result<Self, UnknownFilter> {
        let bare = |name: &str| name.trim().replace(['-', '_', '/'], "").to_ascii_lowercase();
        let found = Filters::ALL.iter().find(|filter| bare(filter.name()) == bare(text));
        found.ok_or_else(|| UnknownFilter(text.trim().to_owned()))
    }
}

impl FromStr for Filters {
    type Err = UnknownFilter;

    fn from_str(text: &str) -> Result<Self, UnknownFilter> {
        match text.trim().to_ascii_lowercase().as_str() {
            "none" => Ok(Self::NONE),
            "all" => Ok(Self::ALL),
            _ => text.split(',').map(Filter::from_str).collect(),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Filters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NONE => f.pad("none"),
            Self::ALL => f.pad("all"),
            some => f.pad(&names(some, ",")),
        }
    }
}

impl Serialize for Filter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
