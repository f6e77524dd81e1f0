//! The page of a network: corridors, the map, and decisions.

use railsat_report::{Report, html};

use super::chromium::Browser;
use crate::{
    lines::{HOSTILE, train, with_trains},
    measures::{solved, turning_back},
    networks::junction,
};

impl Browser {
    fn stations(&mut self) -> String {
        self.text("#axes .end").replace('\n', " ")
    }

    /// Where a station lies on the screen.
    fn on_map(&mut self, station: usize) -> [f64; 2] {
        let corner = self.spot("#map", 0.0);
        let [x, y]: [f64; 2] = serde_json::from_value(self.value(&format!("spots.get({station})"))).unwrap();
        [corner[0] + x, corner[1] + y]
    }
}

pub fn choosing_a_corridor(browser: &mut Browser) {
    browser.show(&junction());
    assert_eq!(browser.stations(), "A B D E", "it opens on the line of the late train");
    assert!(browser.text(".certainty").contains("assumed"));
    assert_eq!(browser.text("#route").matches(" – ").count(), 2);
    browser.choose("route", "0");
    assert_eq!((browser.stations(), browser.count("#plot .run")), ("C B A".into(), 2));
    browser.choose("from", "4");
    browser.choose("to", "2");
    assert_eq!((browser.stations(), browser.count("#plot .run")), ("E D B C".into(), 3));
    browser.choose("to", "4");
    assert_eq!((browser.stations(), browser.text("#no-line").is_empty()), ("E D B C".into(), false));
    browser.choose("to", "3");
    assert_eq!((browser.stations(), browser.text("#no-line").is_empty()), ("E D".into(), true));
    browser.choose("train", "0");
    assert_eq!(browser.stations(), "C B A", "following a train elsewhere brings its corridor");
}

pub fn a_crowd(browser: &mut Browser) {
    let trains = (0..100).map(|at| train(&at.to_string(), 0, 1, 600 * at, if at == 50 { 120 } else { 0 }));
    browser.show(&with_trains(2, trains));
    browser.click("#reset", 0.5);
    assert_eq!((browser.count("#plot .run"), browser.count("#plot .run.calm")), (100, 99));
    assert_eq!(browser.text("#labels .tag:not(.halo)"), "50\n+2 min", "only the late train is named");
}

pub fn the_map(browser: &mut Browser) {
    browser.show(&junction());
    let marks = [".way.wide.late0", ".way.late1", ".way.late2", ".held", ".shown"];
    assert_eq!(marks.map(|mark| browser.count(&format!("#map {mark}"))), [0, 2, 0, 1, 1]);
    let end = browser.on_map(4);
    browser.mouse("mouseMoved", end, "none");
    assert_eq!(browser.text("#tip div"), "E\ntrains are up to 2 min late\nheld here for 2 min in all");
    for station in [2, 3] {
        let spot = browser.on_map(station);
        ["mousePressed", "mouseReleased"].into_iter().for_each(|kind| browser.mouse(kind, spot, "left"));
    }
    assert_eq!((browser.stations(), browser.text("#map .name")), ("C B D".into(), "C\nD".into()));
}

pub fn hostile_names(browser: &mut Browser) {
    let mut instance = junction();
    instance.stations.iter_mut().zip(HOSTILE).for_each(|(station, name)| station.name = name.into());
    let feed = std::sync::Arc::make_mut(instance.feed.as_mut().unwrap());
    (feed.trips[0].route_name, feed.certainty) = (HOSTILE[1].into(), HOSTILE[0].into());
    browser.show(&instance);
    assert!(browser.text("#route").contains(HOSTILE[1]) && browser.text("#from").contains(HOSTILE[0]));
    assert_eq!((browser.count("script"), browser.count("img")), (2, 0));
    assert_eq!(browser.value("'hacked' in window"), false);
}

pub fn decisions(browser: &mut Browser) {
    let (instance, schedule) = solved(turning_back());
    browser.open(&html(&Report::new(&instance, Some(&schedule))));
    assert_eq!((browser.count("#plot .dropped"), browser.count("#decisions tbody tr")), (2, 2));
    assert!(browser.hover("#plot .turn:last-of-type, #plot .turn + .turn", 0.5).contains("with the unit of 1"));
    browser.click("#decisions tbody tr", 0.5);
    assert!(browser.text("#followed").contains("its unit goes on as 2"));
}
