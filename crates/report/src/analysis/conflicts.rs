//! A conflict of the unchanged plan, as data and words.

use railsat_model::Time;
use serde::{Deserialize, Serialize};

use crate::words;

/// A rule that the trains would break if each ran at its earliest times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conflict {
    /// Which kind of rule.
    pub kind: ConflictKind,
    /// Where, with its preposition: "at Moss" or "on T3".
    pub place: String,
    /// The resources involved; none for a link, a separation or a group.
    pub resources: Vec<String>,
    /// When it begins.
    pub from: Time,
    /// How long it lasts, or by how much a rule is missed. `None` if it never ends.
    pub seconds: Option<Time>,
    /// The trains involved; on a resource, the one that is there first comes first.
    pub trains: Vec<String>,
    /// The name of the link, separation or group, if it has one.
    pub rule: Option<String>,
    /// All of this in a sentence.
    pub text: String,
}

/// The kind of rule that a conflict breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ConflictKind {
    /// Two trains hold one resource, or two that exclude each other. Release times count.
    Resource,
    /// Trains would have to swap places within one second.
    Swap,
    /// A train is on a closed resource.
    Closure,
    /// The time between two linked events is too short or too long.
    Link,
    /// Two events are too close.
    Separation,
    /// The members of a group do not cover the same time.
    Group,
    /// An imposed order is not kept.
    Order,
    /// A train runs too close behind another on a track that they may share, or would overtake it there.
    Following,
    /// A train takes a route that needs another train to take a certain one.
    Requirement,
}

impl Conflict {
    /// What goes wrong, without the place and the time.
    pub(crate) fn words(&self) -> String {
        let trains = words::trains(&self.trains);
        let rule = |kind: &str| self.rule.clone().unwrap_or_else(|| format!("a {kind}"));
        match self.kind {
            ConflictKind::Resource => format!("{trains} both need {}", self.needed()),
            ConflictKind::Following => {
                format!("train {} is too close behind train {}", self.trains[1], self.trains[0])
            }
            ConflictKind::Requirement => format!("{trains} would break {}", rule("requirement")),
            ConflictKind::Swap => format!("{trains} would have to swap places"),
            ConflictKind::Closure => format!("{trains} needs {}, which is closed", self.needed()),
            ConflictKind::Link => format!("{trains} would break {}", rule("link")),
            ConflictKind::Separation => format!("{trains} would break {}", rule("separation")),
            ConflictKind::Group => format!("{trains} would break {}", rule("group")),
            ConflictKind::Order => format!("{trains} would go against the imposed order"),
        }
    }

    /// What follows "for".
    pub(crate) fn length(&self) -> String {
        self.seconds.map_or("ever".into(), words::span)
    }

    pub(super) fn with_text(self, when: &str) -> Self {
        let text = words::harmless(&format!("{when} {}, for {}: {}", self.place, self.length(), self.words()));
        Self { text, ..self }
    }

    fn needed(&self) -> String {
        match self.resources.as_slice() {
            [first, rest @ ..] if rest.len() > 2 => format!("{first} and {} more", rest.len()),
            few => few.join(", "),
        }
    }
}
