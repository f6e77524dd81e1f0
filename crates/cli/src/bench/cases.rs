//! The cases of a study, and a shard's part of them.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    str::FromStr,
};

use railsat::{Instance, Objective, Options};

use super::{results::Key, solvers::Solver};
use crate::{
    exit::{Result, bad},
    reading::Reading,
    terminal,
};

/// An instance under one objective.
pub struct Case<'a> {
    pub file: &'a Path,
    name: String,
    pub objective: Objective,
}

impl Case<'_> {
    pub fn key(&self, solver: Solver) -> Key {
        [self.name.clone(), self.objective.to_string(), solver.name()]
    }
}

pub fn load(file: &Path, reading: &Reading) -> Result<Instance> {
    Ok(Instance::read_with(file, &reading.options()?)?)
}

/// In the order of the names, so that shards agree however the files are listed.
///
/// Every file is read, so that a bad one ends the study now and not hours from now.
pub fn list<'a>(files: &'a [PathBuf], objectives: &[Objective], reading: &Reading) -> Result<Vec<Case<'a>>> {
    let mut by_name = BTreeMap::new();
    for file in files {
        let name = terminal::plain(&file.file_stem().unwrap_or_default().to_string_lossy());
        if let Some(other) = by_name.insert(name.clone(), file).filter(|&other| other != file) {
            return Err(bad(format!("{} and {} would both be called `{name}`", other.display(), file.display())));
        }
    }
    let mut cases = Vec::new();
    for (name, file) in by_name {
        let default = [Options::new().goal(&load(file, reading)?).objective];
        let objectives = if objectives.is_empty() { &default } else { objectives };
        let distinct = objectives.iter().enumerate().filter(|&(at, objective)| !objectives[..at].contains(objective));
        cases.extend(distinct.map(|(_, &objective)| Case { file, name: name.clone(), objective }));
    }
    Ok(cases)
}

/// Every `count`-th case. All solvers of a case stay together, so that they are timed on one machine.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub fn of(self, mut cases: Vec<Case<'_>>) -> Vec<Case<'_>> {
        // Dealt objective by objective, so that no shard gets all cases of the hardest one.
        cases.sort_by_cached_key(|case| case.objective.to_string());
        cases.into_iter().skip(self.number - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = parts.map(|(number, count)| Self { number, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected I/N with I from 1 to N")
    }
}
