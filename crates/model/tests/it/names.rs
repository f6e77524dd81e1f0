//! The look-up of typed names.

use railsat_model::find_name;

#[test]
fn the_closest_spelling_wins_and_a_tie_finds_nothing() {
    let names = ["Łąki", "St. Olaf", "a", "A", "Bø", "Bo", "Müde", "Mýde", "Ñu", "Nü", "北京"];
    let find = |typed| find_name(typed, names.into_iter()).map(|at| names[at]);
    assert_eq!(
        ["laki", "station st.  olaf", "A", "bø", "bo"].map(find),
        ["Łąki", "St. Olaf", "A", "Bø", "Bo"].map(Some)
    );
    assert_eq!(["nu", "Müdé", "背景", "Olaf"].map(find), [None; 4]);
}
