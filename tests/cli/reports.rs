//! Summaries that cannot mislead, and the choice of a diagram.

use crate::Desk;

const HEAD: &str = "train,station,arrival,departure\n";

fn desk_with(rows: &str) -> Desk {
    let desk = Desk::new();
    desk.write("plan.csv", format!("{HEAD}{}\n", rows.replace(' ', "\n")));
    desk
}

#[test]
fn a_timetable_that_conflicts_in_itself_is_said_first() {
    let desk = desk_with("A,Oakby,,08:00 A,Pinewell,08:09, B,Oakby,,08:04 B,Pinewell,08:13,");
    desk.write("tracks.csv", "from,to,tracks,headway\nOakby,Pinewell,double,3\n");
    let solve = "railsat solve plan.csv -i tracks.csv --objective linear";
    desk.run(solve).exits(0).prints("cost 480.\nThe timetable has 1 conflict").prints("`following`");
    desk.run(&format!("{solve} -d 'A +1'")).exits(0).prints("1 hold from the timetable's own conflicts");
    let result = desk.run(&format!("{solve} --json")).exits(0).json();
    assert_eq!(result["holds"][0]["from_timetable"], true);
    assert_eq!(result["timetable_conflicts"][0]["trains"], serde_json::json!(["A", "B"]));
    assert_eq!((&result["costs"][0]["place"], &result["costs"][0]["cost"]), (&"at Pinewell".into(), &480.into()));
}

#[test]
fn a_sacrificed_train_gets_a_warning() {
    let others = (0..4).map(|at| format!("S{at},Oakby,,08:{:02} S{at},Pinewell,08:{:02},", 15 * at, 15 * at + 8));
    let desk = desk_with(&format!("X,Pinewell,,07:50 X,Oakby,07:58, {}", Vec::from_iter(others).join(" ")));
    desk.run("railsat solve plan.csv -d 'X +7'").exits(0).prints("Warning: Train X").prints("`--objective linear`");
    let result = desk.run("railsat solve plan.csv -d 'X +7' --objective linear --json").exits(0).json();
    assert!(result.get("warnings").is_none());
}

#[test]
fn a_diagram_is_chosen_by_two_stations_or_by_a_train() {
    let desk = desk_with("A,Oakby,,08:00 A,Pinewell,08:10,08:10 A,Quarry,08:20, B,Pinewell,,09:00 B,Rushey,09:10,");
    for (choice, shown) in [("--between rushey Quarry", "Rushey – Quarry"), ("--diagram-of B", "Pinewell – Rushey")]
    {
        for command in ["solve", "conflicts"] {
            desk.run(&format!("railsat {command} plan.csv --report plan.svg {choice}")).exits(0);
            let picture = desk.read("plan.svg");
            assert!(picture.contains(shown) && !picture.contains("Oakby"), "{picture}");
        }
    }
    desk.run("railsat solve plan.csv --report plan.svg --between Oakby Quary").refuses("did you mean `Quarry`?");
    desk.run("railsat solve plan.csv --report plan.svg --diagram-of C").refuses("no train `C`");
}
