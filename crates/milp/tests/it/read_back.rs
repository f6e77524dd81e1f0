//! Exported files, read and solved by HiGHS.

use std::{
    ffi::CString,
    path::Path,
    sync::atomic::{AtomicUsize, Ordering},
};

use highs::{HighsModelStatus, RowProblem, Sense};
use railsat_milp::{Formulation, Syntax, export};
use railsat_model::{Cost, Instance, Objective};
use railsat_testkit::{Features, for_all};

use crate::common::{least, presets, priced, public};

fn solve_file(instance: &Instance, formulation: Formulation, syntax: Syntax) -> Option<Cost> {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    let ending = if syntax == Syntax::Lp { "lp" } else { "mps" };
    let name = format!("{}-{}.{ending}", std::process::id(), FILES.fetch_add(1, Ordering::Relaxed));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, export(instance, formulation, syntax).unwrap()).unwrap();
    let mut model = RowProblem::default().optimise(Sense::Minimise);
    let c_path = CString::new(path.to_str().unwrap()).unwrap();
    // SAFETY: both pointers are live for the call. The `highs` crate does not wrap the reader.
    #[allow(unsafe_code)]
    let status = unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), c_path.as_ptr()) };
    assert_eq!(status, highs_sys::STATUS_OK, "{}", path.display());
    std::fs::remove_file(path).unwrap();
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_feasibility_tolerance", 1e-8);
    let solved = model.solve();
    match solved.status() {
        HighsModelStatus::Optimal => Some(solved.objective_value().round() as Cost),
        HighsModelStatus::Infeasible => None,
        other => panic!("{other:?}"),
    }
}

fn syntax(seed: u64) -> Syntax {
    [Syntax::Mps, Syntax::Lp][seed as usize % 2]
}

#[test]
fn big_m_files_have_the_optimum_of_brute_force() {
    for_all(presets(), 1000..1030, |instance, seed| {
        let instance = priced(instance, seed);
        assert_eq!(solve_file(&instance, Formulation::BigM, syntax(seed)), least(&instance));
    });
    for seed in 0..2 {
        let empty = Instance { settled_cost: 5, ..Instance::default() };
        assert_eq!(solve_file(&empty, Formulation::BigM, syntax(seed)), Some(5));
    }
}

#[test]
fn big_m_files_have_the_known_optima() {
    for (file, objective, known) in [
        ("lines/origB3.txt", Objective::Linear, 629),
        ("lines/origB3.txt", Objective::STAIRS, 7),
        ("lines/trackB9.txt", Objective::STEPS, 9),
        ("displib/problems/tiny_swapping1.json", Objective::File, 30),
        ("displib/problems/nor1_critical_4.json", Objective::File, 1506),
    ] {
        let Some(instance) = public(file, objective) else { return };
        assert_eq!(solve_file(&instance, Formulation::BigM, syntax(known as u64)), Some(known), "{file}");
    }
}

#[test]
fn the_time_indexed_model_is_exact_where_nothing_is_rounded() {
    let small = |features| Features { trains: 3, sections: 2, unit: 1, zero_durations: false, ..features };
    let railway = Features { trains: 2, max_durations: false, ..small(Features::RAILWAY) };
    for_all([("all", small(Features::ALL)), ("railway", railway)], 0..80, |instance, seed| {
        let mut instance = priced(instance, seed);
        for visit in instance.trains.iter_mut().flat_map(|train| &mut train.visits) {
            visit.min_duration = visit.min_duration.max(i64::from(!visit.uses.is_empty()));
            visit.uses.iter_mut().for_each(|hold| hold.release_time = hold.release_time.max(1));
        }
        instance.sections.iter_mut().for_each(|section| section.following = section.following.map(|time| time.max(1)));
        assert_eq!(solve_file(&instance, Formulation::TimeIndexed { step: 1 }, syntax(seed)), least(&instance));
    });
}

#[test]
fn without_deadlines_a_coarse_step_only_overestimates() {
    let features = Features { trains: 3, sections: 2, windows: false, closures: true, ..Features::ROUTES };
    let mut equal = 0;
    for_all([("routes", Features { end_resources: false, ..features })], 0..40, |instance, seed| {
        let instance = priced(instance, seed);
        let found = solve_file(&instance, Formulation::TimeIndexed { step: 60 }, syntax(seed));
        assert!(found >= least(&instance));
        equal += usize::from(found == least(&instance));
    });
    assert!(equal > 0);
}
