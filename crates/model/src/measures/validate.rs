//! What makes measures and their branches well formed.

use crate::{Instance, Invalid, Location, MAX_TIME, Time};

impl Instance {
    pub(crate) fn validate_measures(&self) -> Result<(), Invalid> {
        let (measures, is_duration) = (&self.measures, |seconds: Time| (0..=MAX_TIME).contains(&seconds));
        let invalid = |message: String| Err(Invalid { location: Location::Instance, message });
        for (name, setting) in measures.by_train.values().chain([&measures.allowed]).flat_map(|it| it.settings()) {
            if !setting.seconds().is_none_or(is_duration) {
                return invalid(format!("the price of `{name}` must lie between 0 and {MAX_TIME} seconds"));
            }
        }
        if measures.ends.values().chain(measures.starts.values()).any(|&station| station >= self.stations.len()) {
            return invalid("a train starts or terminates at a station that does not exist".into());
        }
        if measures.single_line.iter().any(|&(section, _)| section >= self.sections.len()) {
            return invalid("single-line working is stated for a section that does not exist".into());
        }
        for (index, train) in self.trains.iter().enumerate() {
            let mut branches =
                train.visits.iter().enumerate().filter_map(|(at, it)| Some((at, it.branch.as_deref()?))).peekable();
            let length = branches.peek().map_or(0, |_| train.planned_path().len());
            for (visit, branch) in branches {
                if branch.skips.start > branch.skips.end
                    || branch.skips.end > length
                    || !branch.price.is_none_or(is_duration)
                {
                    let message =
                        format!("train `{}`, visit {}: its branch does not fit the train", train.name, visit + 1);
                    return Err(Invalid { location: Location::Visit { train: index, visit }, message });
                }
            }
        }
        Ok(())
    }
}
