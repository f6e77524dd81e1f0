//! The models of a number's clauses are exactly its values.

use railsat_unary::{Number, Sink};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Lit(usize, bool);

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0, !self.1)
    }
}

#[derive(Default)]
struct Cnf(usize, Vec<Vec<Lit>>);

impl Sink<Lit> for Cnf {
    fn new_literal(&mut self) -> Lit {
        self.0 += 1;
        Lit(self.0 - 1, true)
    }
    fn add_clause(&mut self, clause: &[Lit]) {
        self.1.push(clause.to_vec());
    }
}

fn holds(model: u32, lit: Lit) -> bool {
    (model >> lit.0 & 1 == 1) == lit.1
}

impl Cnf {
    fn models(&self) -> Vec<u32> {
        (0..1 << self.0).filter(|&m| self.1.iter().all(|clause| clause.iter().any(|&l| holds(m, l)))).collect()
    }
}

#[test]
fn points_in_any_order_give_one_model_for_each_value() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut cnf = Cnf::default();
        let truth = cnf.new_literal();
        cnf.add_clause(&[truth]);
        let mut number = Number::bounded(0, 9, truth);
        let asked: Vec<(i32, Lit, Lit)> = (0..rng.usize(..9))
            .map(|_| rng.i32(-2..13))
            .map(|t| (t, number.at_least(t, &mut cnf), number.less_than(t, &mut cnf)))
            .collect();
        let mut values = Vec::new();
        for model in cnf.models() {
            let value = *number.value(|lit| holds(model, lit));
            for &(t, at_least, less_than) in &asked {
                assert_eq!((holds(model, at_least), holds(model, less_than)), (value >= t, value < t));
            }
            values.push(value);
        }
        let mut expected: Vec<i32> = asked.iter().map(|a| a.0).filter(|t| (1..=9).contains(t)).chain([0]).collect();
        expected.sort_unstable();
        expected.dedup();
        values.sort_unstable();
        assert_eq!(values, expected, "seed {seed}");
    }
}

#[test]
fn an_absent_number_is_at_least_nothing() {
    let mut cnf = Cnf::default();
    let exists = cnf.new_literal();
    let mut number = Number::new('a', exists);
    let points = ['x', 'a', 'm'].map(|c| number.at_least(c, &mut cnf));
    let absent: Vec<u32> = cnf.models().into_iter().filter(|&m| !holds(m, exists)).collect();
    assert_eq!(absent.len(), 1);
    assert!(points.iter().all(|&lit| !holds(absent[0], lit)));
    assert_eq!(number.floor(&'p'), Some(&('m', points[2])));
    assert_eq!(number.ceiling(&'p'), Some(&('x', points[0])));
    assert_eq!((number.floor(&'b'), number.existing(&'b')), (None, None));
}
