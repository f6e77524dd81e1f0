//! What dispatchers do when waiting is not enough: cancel, turn short, take the other track, let a connection go.
//!
//! Each becomes a priced branch of a train or a priced rule, and units are kept real by requirements between the
//! branches. So solvers, the checker and the exports need to know nothing about measures.

mod allowed;
mod branch;
mod connections;
mod decisions;
mod draft;
mod editor;
mod markers;
mod route;
mod scope;
mod second_part;
mod stated;
mod trials;
mod turns;
mod units;
mod validate;
mod wrong_track;

pub use allowed::{Allowed, Measures, Setting};
pub use branch::{Branch, BranchKind};
pub use decisions::{Decision, DecisionKind};
pub(crate) use editor::Editor;
pub use editor::Renumbering;
pub(crate) use route::Route;

use self::{draft::Draft, scope::Scope};
use crate::{Instance, Step};

/// What [`Instance::offer_measures`] has done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offer {
    /// Where the visits went. Second parts of trains may have been added at the end of the list.
    pub renumbering: Renumbering,
    /// What was assumed, and which choices were left out, in sentences for the user.
    pub notes: Vec<String>,
}

impl Instance {
    /// Builds [`Instance::measures`] into the trains and rules of a valid instance, which stays valid.
    ///
    /// `pasts` has what each train has done, if the windows do not say. It can be called again after a change, and
    /// then adds only what is missing.
    pub fn offer_measures(&mut self, pasts: Option<&[Vec<Step>]>) -> Offer {
        if self.measures.is_idle() {
            return Offer::default();
        }
        let mut draft = Draft::new(self, pasts);
        draft.impose_facts();
        let scope = Scope::of(&draft);
        draft.offer_cancellations(&scope);
        draft.offer_short_turns(&scope);
        draft.offer_other_units(&scope);
        draft.tie_units();
        draft.offer_wrong_tracks();
        draft.price_connections();
        let notes = scope.notes(&draft);
        Offer { renumbering: draft.editor.finish(), notes }
    }
}
