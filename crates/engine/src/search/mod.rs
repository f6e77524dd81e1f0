//! The search for schedules: a first one by insertion, then annealing by reinsertion and exact neighbourhoods.

mod board;
mod construct;
mod moves;
mod neighbourhood;
mod polish;
mod route;

use fastrand::Rng;
use railsat_maxsat::tune;

use self::{board::Board, route::Router};
pub use self::{construct::construct, polish::polish};
use crate::{Backend, best::Best, limit::Limit, problem::Problem};

/// Work is counted in units of about ten nanoseconds.
pub const WORK_A_SECOND: f64 = 1e8;

/// Where the search is in its budget, in seconds.
#[derive(Clone, Copy)]
pub struct Clock {
    pub elapsed: f64,
    pub total: f64,
}

pub struct Search<'a> {
    problem: &'a Problem,
    best: &'a Best,
    backend: Backend,
    rng: Rng,
    /// Absent until there is a plan, and for good if the problem has rules that insertion cannot keep.
    board: Option<Board<'a>>,
    router: Router,
    /// The start and end of the current cooling.
    cooling: (f64, f64),
    /// The cost of running every train alone.
    unhindered: i64,
    neighbourhoods: neighbourhood::Record,
    /// Work outside the board and the router.
    other_work: u64,
    pub moves: u64,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, best: &'a Best, backend: Backend, seed: u64) -> Self {
        Self {
            problem,
            best,
            backend,
            rng: Rng::with_seed(seed),
            board: None,
            router: Router::new(problem),
            cooling: (0.0, 0.0),
            unhindered: crate::plan::Plan::fastest(problem).cost(problem),
            neighbourhoods: neighbourhood::Record::default(),
            other_work: 0,
            moves: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.other_work + self.router.work + self.board.as_ref().map_or(0, |board| board.work)
    }

    /// Searches for about a millisecond, or one neighbourhood. Returns `false` if there is no plan to start from.
    pub fn step(&mut self, clock: Clock, limit: &Limit) -> bool {
        let Some((cost, plan)) = self.best.get() else { return false };
        self.other_work += 100;
        if self.problem.has_rules() || self.neighbourhoods.work * 100 < self.work() * tune!("NBH", 0) as u64 {
            self.other_work += self.neighbourhoods.improve(self.problem, &plan, self.best, self.backend, &mut self.rng, limit);
            return true;
        }
        if clock.elapsed >= self.cooling.1 || self.board.is_none() {
            // Each cooling is longer than the one before and starts from the best plan. The last takes all that is left.
            let length = (tune!("GROW", 3) as f64 * (self.cooling.1 - self.cooling.0)).max(0.01);
            let is_last = clock.elapsed < clock.total && clock.elapsed + 3.0 * length > clock.total;
            self.cooling = (clock.elapsed, if is_last { clock.total } else { clock.elapsed + length });
            self.other_work += self.board.as_ref().map_or(0, |board| board.work);
            log::debug!("cooling at {:.2} best {cost} moves {} own {:?}", clock.elapsed, self.moves, self.board.as_ref().map(|b| b.total));
            self.board = Some(Board::with_plan(self.problem, &plan));
        }
        let warmth = (self.cooling.1 - clock.elapsed) / (self.cooling.1 - self.cooling.0);
        let typical = (cost - self.unhindered).max(1) as f64 / self.problem.trains.len() as f64;
        let temperature = tune!("TEMP", 30) as f64 / 100.0 * typical * warmth.powi(tune!("TPOW", 2) as i32);
        let end = self.work() + 100_000;
        while self.work() < end {
            let board = self.board.as_mut().expect("the cooling made a board");
            let threshold = board.total + (-temperature * self.rng.f64().max(1e-9).ln()) as i64;
            moves::reinsert(board, &mut self.router, threshold, &mut self.rng);
            self.best.offer(board.total, &board.plan);
            self.other_work += 100;
            self.moves += 1;
        }
        true
    }
}
