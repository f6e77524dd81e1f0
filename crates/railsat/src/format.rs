//! The formats that railsat writes, with the names and the file endings by which users choose them.

use std::{fmt, path::Path, str::FromStr};

use crate::{Error, Result};

mod sealed {
    pub trait Sealed {}
}

/// What the lists of formats have in common. Each format also prints as its name, and is parsed from it.
pub trait Format: Copy + FromStr<Err = Error> + sealed::Sealed + 'static {
    /// All formats of the list.
    const ALL: &'static [Self];

    /// Its name on the command line and in Python.
    fn name(self) -> &'static str;

    /// What it holds, in a line.
    fn description(self) -> &'static str;

    /// The ending of the files that are taken to be of this format.
    fn ending(self) -> Option<&'static str>;

    /// The format that the ending of `path` stands for.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the endings that there are.
    fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let (path, all) = (path.as_ref(), Self::ALL.iter().copied());
        let fits = |ending: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
        all.clone().find(|format| format.ending().is_some_and(fits)).ok_or_else(|| {
            let endings = all.filter_map(Self::ending).collect::<Vec<_>>().join(" or .");
            Error::Invalid(format!("cannot tell the format of {}: end its name in .{endings}", path.display()))
        })
    }
}

fn named<F: Format>(name: &str) -> Result<F> {
    F::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
        let names: Vec<&str> = F::ALL.iter().map(|format| format.name()).collect();
        Error::Invalid(format!("`{name}` is none of the formats {}", names.join(", ")))
    })
}

/// An enum of formats, each given as `Variant(name, ending, description)`.
macro_rules! formats {
    ($(#[$about:meta])* $list:ident { $($variant:ident($name:literal, $ending:expr, $description:literal),)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $list {
            $(#[doc = $description] $variant,)*
        }

        impl sealed::Sealed for $list {}

        impl Format for $list {
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }

            fn ending(self) -> Option<&'static str> {
                match self { $(Self::$variant => $ending,)* }
            }
        }

        impl FromStr for $list {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                named(name)
            }
        }

        impl fmt::Display for $list {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

formats! {
    /// What a solution can be written as.
    ResultFormat {
        Json("json", Some("json"), "The result object"),
        Csv("csv", Some("csv"), "A row for each call at a station, with planned times, new times and delays"),
        Xlsx("xlsx", Some("xlsx"), "The same as a workbook"),
        Visits("visits", None, "A CSV with a row for each visit, which `check` reads"),
        Displib("displib", None, "A DISPLIB solution"),
        Realtime("realtime", Some("pb"), "GTFS-Realtime trip updates, for the trains of a feed"),
        Html("html", Some("html"), "The interactive report, as one file that works offline"),
        Svg("svg", Some("svg"), "The time–distance diagram"),
    }
}

formats! {
    /// What an instance can be written as.
    InstanceFormat {
        Json("json", Some("json"), "railsat's own JSON, which holds any instance"),
        Lines("lines", Some("txt"), "The line format"),
        Displib("displib", None, "A DISPLIB problem"),
    }
}

formats! {
    /// What other solvers read.
    ExportFormat {
        Mps("mps", Some("mps"), "Free MPS"),
        Lp("lp", Some("lp"), "The CPLEX LP format"),
        Wcnf("wcnf", Some("wcnf"), "Weighted CNF, as in the MaxSAT Evaluations since 2022"),
    }
}
