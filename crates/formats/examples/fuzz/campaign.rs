//! Mutates inputs and reads them. One that ends in a new kind of outcome is mutated further.

use std::{collections::HashSet, panic, thread};

use fastrand::Rng;
use railsat_formats::{
    Dialect, Infrastructure, ReadOptions, Realtime, ResultSheet, disturb, read, read_with_assumptions,
    schedule_to_realtime,
};
use railsat_model::{Instance, Schedule, Step};
use zip::CompressionMethod;

use super::{
    archive::packed,
    mutate::{mutate, mutate_words},
    samples::{FEED, samples},
};

#[derive(Clone, Debug, Default)]
pub struct Input {
    /// The file, the infrastructure (`full`, a CSV or nothing) and a disturbance.
    parts: [Vec<u8>; 3],
    /// The file as it is read: an archive is packed, and may have been damaged after that.
    pub file: Vec<u8>,
    pub skips_bad_trains: bool,
}

const MAX_CORPUS: usize = 5000;

pub struct Campaign {
    rng: Rng,
    corpus: Vec<[Vec<u8>; 3]>,
    originals: usize,
    is_of_sentences: bool,
    /// The trains that the inputs are realtime updates of, if they are.
    updated: Option<Instance>,
    pub runs: u64,
    pub accepted: u64,
    pub outcomes: HashSet<String>,
}

impl Input {
    /// As [`Self::parts`], with the file as it is read.
    pub fn as_read(&self) -> [&[u8]; 3] {
        [&self.file, &self.parts[1], &self.parts[2]]
    }
}

impl Campaign {
    /// `None` for an unknown reader.
    pub fn new(reader: &str, seed: u64, files: Vec<Vec<u8>>) -> Option<Self> {
        let mut corpus: Vec<[Vec<u8>; 3]> = samples(reader)?.iter().map(|sample| sample.map(Vec::from)).collect();
        let [_, infrastructure, disturbance] = corpus.last()?.clone();
        corpus.extend(files.into_iter().map(|file| [file, infrastructure.clone(), disturbance.clone()]));
        let updated = (reader == "realtime").then(day_of_feed);
        let forecast = updated.iter().flat_map(|instance| schedule_to_realtime(instance, &unhindered(instance)));
        corpus.extend(forecast.map(|file| [file, Vec::new(), Vec::new()]));
        let (rng, originals, is_of_sentences) = (Rng::with_seed(seed), corpus.len(), reader == "sentences");
        Some(Self { rng, corpus, originals, is_of_sentences, updated, runs: 0, accepted: 0, outcomes: HashSet::new() })
    }

    pub fn next_input(&mut self) -> Input {
        let rng = &mut self.rng;
        let choices = if rng.bool() { self.originals } else { self.corpus.len() };
        let mut parts = self.corpus[rng.usize(..choices)].clone();
        for _ in 0..1 << rng.u32(0..if self.is_of_sentences { 2 } else { 3 }) {
            let part = match rng.u32(0..16) {
                _ if self.is_of_sentences => 2,
                0 => 2,
                1..=4 if parts[1].len() > "full".len() => 1,
                _ => 0,
            };
            let donor = &self.corpus[rng.usize(..self.corpus.len())][part];
            let change = if part == 2 && rng.u32(0..4) > 0 { mutate_words } else { mutate };
            change(&mut parts[part], donor, rng);
        }
        let damages_archive = rng.u32(0..16) == 0;
        let mut file =
            packed(&parts[0], if damages_archive { CompressionMethod::Deflated } else { CompressionMethod::Stored });
        if damages_archive && file != parts[0] {
            mutate(&mut file, &parts[0], rng);
        }
        Input { parts, file, skips_bad_trains: rng.bool() }
    }

    /// # Errors
    /// If the reader panics, or returns an instance that is not valid.
    pub fn run(&mut self, input: &Input) -> thread::Result<()> {
        let (is_read, is_applied, message) = panic::catch_unwind(|| match &self.updated {
            Some(instance) => {
                update(instance.clone(), &input.file).map_or_else(|it| (false, false, it), |it| (true, true, it))
            }
            None => exercise(input, self.is_of_sentences),
        })?;
        self.runs += 1;
        self.accepted += u64::from(if self.is_of_sentences { is_applied } else { is_read });
        // Messages are of one kind if they differ only in numbers and in what they quote.
        let kind = message.split('`').step_by(2).flat_map(str::chars).filter(char::is_ascii_lowercase).take(48);
        if self.outcomes.insert(kind.collect()) && self.corpus.len() < MAX_CORPUS {
            self.corpus.push(input.parts.clone());
        }
        Ok(())
    }
}

/// Whether the file is accepted, whether the disturbance is, and what is said.
fn exercise(input: &Input, is_of_sentences: bool) -> (bool, bool, String) {
    let [file, infrastructure, disturbance] = input.as_read();
    let mut options = ReadOptions::default();
    options.skip_bad_trains = input.skips_bad_trains;
    options.feed.date = input.parts[0].starts_with(b"--- agency").then(|| "2026-03-11".to_owned());
    options.feed.connections = options.feed.date.is_some();
    options.infrastructure = match infrastructure {
        b"" => Infrastructure::Simple,
        b"full" => Infrastructure::Full,
        bytes => Infrastructure::Sheet { file_name: String::new(), bytes: bytes.to_vec() },
    };
    let (mut instance, mut assumptions) = match read_with_assumptions(file, "", &options) {
        Ok(read) => read,
        Err(error) => return (false, false, error.to_string()),
    };
    let schedule = unhindered(&instance);
    assert!(ResultSheet::of_calls(&instance, &schedule).to_csv(Dialect::default()).starts_with("train,"));
    ResultSheet::wide(&instance, &schedule).to_csv(Dialect::default());
    let applied = apply(&mut instance, &String::from_utf8_lossy(disturbance));
    if let Err(message) = &applied
        && is_of_sentences
        && let Some((_, nearest)) = message.split_once("the nearest that are understood: `")
    {
        let again = apply(&mut instance, nearest.trim_end_matches('`'));
        assert!(!again.is_err_and(|cause| cause.contains("understood")), "{message}");
    }
    match applied {
        Ok(said) => (true, true, if is_of_sentences { said } else { assumptions.pop().unwrap_or_default() }),
        Err(message) => (true, false, message),
    }
}

fn day_of_feed() -> Instance {
    let mut options = ReadOptions::default();
    (options.feed.date, options.feed.connections) = (Some("2026-03-11".into()), true);
    read(&packed(FEED.as_bytes(), CompressionMethod::Stored), "", &options).expect("the sample is a feed")
}

/// Takes realtime updates, and writes the results that they lead to.
fn update(mut instance: Instance, file: &[u8]) -> Result<String, String> {
    let news = Realtime::read(file, "").and_then(|it| it.news(&instance)).map_err(|error| error.to_string())?;
    let refusals = news.apply(&mut instance);
    instance.offer_measures(None);
    assert_eq!(instance.validate(), Ok(()));
    let schedule = unhindered(&instance);
    ResultSheet::of_calls(&instance, &schedule).to_csv(Dialect::default());
    let forecast = schedule_to_realtime(&instance, &schedule).expect("the trains are a feed's");
    assert!(Realtime::read(&forecast, "").is_ok());
    Ok([news.notes, refusals].concat().pop().unwrap_or_default())
}

fn apply(instance: &mut Instance, sentence: &str) -> Result<String, String> {
    let effects = sentence.parse().and_then(|parsed| disturb(instance, &[parsed]));
    assert_eq!(instance.validate(), Ok(()));
    effects.map(|it| [it.warnings, it.notes].concat().concat()).map_err(|error| error.to_string())
}

/// Each train along its first route, as if it were alone.
fn unhindered(instance: &Instance) -> Schedule {
    let paths = instance.trains.iter().map(|train| {
        let starts = train.earliest_starts();
        let route = std::iter::successors(Some(0), |&visit| train.visits[visit].next.first().copied());
        route.map(|visit| Step { visit, enter: starts[visit], rank: 0 }).collect()
    });
    Schedule { trains: paths.collect() }
}
