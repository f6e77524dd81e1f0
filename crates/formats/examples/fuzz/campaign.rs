//! Mutates inputs and reads them. One that ends in a new kind of outcome is mutated further.

use std::{collections::HashSet, panic, thread};

use fastrand::Rng;
use railsat_formats::{Disturbance, Infrastructure, ReadOptions, read_with_assumptions, write_csv};
use railsat_model::{Instance, Schedule, Step};

use super::mutate::mutate;

/// The file, the infrastructure (`full`, a CSV or nothing) and a disturbance.
pub type Input = [Vec<u8>; 3];

const MAX_CORPUS: usize = 5000;

const SNAPSHOT: &str = include_str!("../../../../tests/fixtures/snapshot.xml");
const TIMETABLE: &str = include_str!("../../../../instances/timetable.csv");
const INFRASTRUCTURE: &str = include_str!("../../../../instances/infrastructure.csv");
const NIGHT: &str = "Night trains\n\nTrain No.;Stop;Arr;Dep;Min run (s);Min stop;Delay;Date\n\
    N1;A;;11:50 PM;200;;5;17.05.2024\n;B;23.58;0002;300;1,5;;\n;\"C; \"\"Low\"\"\";-;;;;;\n;D;24:20;;;;0:01:30;\n\
    N2;D;;2024-05-18T00:30:00+02:00;;;;\nN2;A;5/18/2024 1:05 am;;;;;\n";
const YARDS: &str = "station\ttracks\tline tracks\tkm\nA\t2\tdouble\t0\nB\t1\t1\t4,5\nD\tany\t\t20\n";
const LINES: &str = "TrainId=7 Delay=0 FreeRun=0\n\
    T1_S1_to_S2 Train7 AimedDepartureTime=-20 WaitTime=0 BaseTime=0 RunTime=140\n\
    T2_S2_to_S3 Train7 AimedDepartureTime=150 WaitTime=30 BaseTime=170 RunTime=200\n\
    T3 Train7 AimedDepartureTime=400 WaitTime=0 BaseTime=400 RunTime=90\n\n\
    TrainId=8 Delay=0 FreeRun=0\n\
    T2_S2_to_S3 Train8 AimedDepartureTime=100 WaitTime=0 BaseTime=120 RunTime=210\n\
    T1_S1_to_S2 Train8 AimedDepartureTime=340 WaitTime=10 BaseTime=340 RunTime=150\n";

pub struct Campaign {
    rng: Rng,
    corpus: Vec<Input>,
    originals: usize,
    pub runs: u64,
    pub accepted: u64,
    pub outcomes: HashSet<String>,
}

impl Campaign {
    /// `None` for an unknown reader.
    pub fn new(reader: &str, seed: u64, files: Vec<Vec<u8>>) -> Option<Self> {
        let samples: &[[&str; 3]] = match reader {
            "xml" => &[[SNAPSHOT, "", "Aby-Cray closed 8:00-8:30"], [SNAPSHOT, "full", "2 is 5 min late at Bø"]],
            "csv" => &[
                [TIMETABLE, "", "R1 arrives 10 minutes late at Birkmoor"],
                [TIMETABLE, INFRASTRUCTURE, "Birkmoor to Dunholt is closed from 08:00 to 08:30"],
                [NIGHT, "", "N2 +90 s"],
                [NIGHT, YARDS, "B closed 23:55 - 00:10"],
            ],
            "lines" => &[[LINES, "", "7 is 1 late at T3"], [LINES, "", "S1-S3 closed from -5 to 300"]],
            _ => return None,
        };
        let mut corpus: Vec<Input> = samples.iter().map(|sample| sample.map(Vec::from)).collect();
        let [_, infrastructure, disturbance] = corpus[1].clone();
        corpus.extend(files.into_iter().map(|file| [file, infrastructure.clone(), disturbance.clone()]));
        let (rng, originals) = (Rng::with_seed(seed), corpus.len());
        Some(Self { rng, corpus, originals, runs: 0, accepted: 0, outcomes: HashSet::new() })
    }

    pub fn next_input(&mut self) -> Input {
        let choices = if self.rng.bool() { self.originals } else { self.corpus.len() };
        let mut input = self.corpus[self.rng.usize(..choices)].clone();
        for _ in 0..1 << self.rng.u32(0..3) {
            let part = match self.rng.u32(0..8) {
                0 => 2,
                1 | 2 if input[1].len() > "full".len() => 1,
                _ => 0,
            };
            let donor = &self.corpus[self.rng.usize(..self.corpus.len())][part];
            mutate(&mut input[part], donor, &mut self.rng);
        }
        input
    }

    /// # Errors
    /// If the reader panics, or returns an instance that is not valid.
    pub fn run(&mut self, input: &Input) -> thread::Result<()> {
        let (accepted, message) = panic::catch_unwind(|| exercise(input))?;
        self.runs += 1;
        self.accepted += u64::from(accepted);
        // Messages are of one kind if they differ only in numbers and in what they quote.
        let kind = message.split('`').step_by(2).flat_map(str::chars).filter(char::is_ascii_lowercase).take(48);
        if self.outcomes.insert(kind.collect()) && self.corpus.len() < MAX_CORPUS {
            self.corpus.push(input.clone());
        }
        Ok(())
    }
}

/// Whether the file is accepted, and what is said about it.
fn exercise([file, infrastructure, disturbance]: &Input) -> (bool, String) {
    let mut options = ReadOptions::default();
    options.infrastructure = match infrastructure.as_slice() {
        b"" => Infrastructure::Simple,
        b"full" => Infrastructure::Full,
        bytes => Infrastructure::Sheet { file_name: String::new(), bytes: bytes.to_vec() },
    };
    let (mut instance, mut assumptions) = match read_with_assumptions(file, "", &options) {
        Ok(read) => read,
        Err(error) => return (false, error.to_string()),
    };
    let applied = String::from_utf8_lossy(disturbance).parse().and_then(|it: Disturbance| it.apply(&mut instance));
    assert_eq!(instance.validate(), Ok(()));
    assert!(write_csv(&instance, &unhindered(&instance)).starts_with("train,"));
    (true, applied.map_or_else(|error| error.to_string(), |_| assumptions.pop().unwrap_or_default()))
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
