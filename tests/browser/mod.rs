//! The HTML report in headless Chromium. These are tests of `railsat-report`: `cargo test -p railsat-report browser`.

mod chromium;
mod network;

use chromium::Browser;
use railsat_model::Instance;
use railsat_report::{Report, conflicts, html};

use crate::lines::{HOSTILE, busy_line, dispatch, holds, hostile_line, train, with_trains};

/// One browser serves all pages, since it is slow to start.
#[test]
fn the_report_works_in_a_browser() {
    let Some(mut browser) = Browser::start() else {
        return println!("skipped: there is no chromium on PATH");
    };
    let on_a_line = [hover_and_click, zoom_and_drag, conflict_switch, route_view, hostile_names, four_hundred_trains];
    let on_a_network =
        [network::choosing_a_corridor, network::a_crowd, network::the_map, network::hostile_names, network::decisions];
    for scenario in on_a_line.into_iter().chain(on_a_network) {
        scenario(&mut browser);
        browser.assert_quiet();
    }
}

impl Browser {
    fn show(&mut self, instance: &Instance) {
        let schedule = dispatch(instance);
        let mut report = Report::new(instance, Some(&schedule));
        report.history = &[(0.001, 0, None), (0.002, 1, Some(9)), (0.02, 4, Some(4))];
        self.open(&html(&report));
    }

    fn count(&mut self, selector: &str) -> usize {
        self.value(&format!("document.querySelectorAll({selector:?}).length")).as_u64().unwrap() as usize
    }

    /// The text of the visible elements that match, an element a line.
    fn text(&mut self, selector: &str) -> String {
        let all = format!("[...document.querySelectorAll({selector:?})]");
        let script = format!("{all}.filter((e) => e.checkVisibility()).map((e) => e.textContent).join('\\n')");
        self.value(&script).as_str().unwrap().into()
    }

    /// Where a point of an element's box is on the screen; 0.5 is the middle of its diagonal.
    fn spot(&mut self, selector: &str, share: f64) -> [f64; 2] {
        let find = format!("document.querySelector({selector:?})");
        self.value(&format!("{find}.scrollIntoView({{block: 'nearest'}})"));
        let point = format!("[b.x + {share} * b.width, b.y + {share} * b.height]");
        serde_json::from_value(self.value(&format!("((b) => {point})({find}.getBoundingClientRect())"))).unwrap()
    }

    fn click(&mut self, selector: &str, share: f64) {
        let spot = self.spot(selector, share);
        ["mousePressed", "mouseReleased"].into_iter().for_each(|kind| self.mouse(kind, spot, "left"));
    }

    fn hover(&mut self, selector: &str, share: f64) -> String {
        let spot = self.spot(selector, share);
        self.mouse("mouseMoved", spot, "none");
        self.text("#tip div")
    }

    fn choose(&mut self, id: &str, value: &str) {
        let select = format!("Object.assign(document.getElementById({id:?}), {{value: {value:?}}})");
        self.value(&format!("{select}.dispatchEvent(new Event('change'))"));
    }
}

const FIRST_RUN: &str = ".run[data-train='0']";

/// Train 1 runs straight down, 2 minutes late; train 2 waits for it at C.
fn meeting() -> Instance {
    with_trains(3, [train("1", 0, 2, 0, 120), train("2", 2, 0, 600, 0)])
}

fn hover_and_click(browser: &mut Browser) {
    browser.show(&meeting());
    assert_eq!(browser.count("#bounds .run"), 2);
    let tip = browser.hover(FIRST_RUN, 0.25);
    assert_eq!(tip, "Train 1, 2 min late\non AB from 08:02 to 08:07\ntimetable: 08:00 (+2 min)");
    assert!(browser.hover("#plot .hold", 0.5).ends_with("train 2 waits 2 min at C from 08:10 for train 1 on BC"));
    assert_eq!(browser.hover("#labels .frame", 0.01), "");

    browser.click(FIRST_RUN, 0.25);
    assert_eq!((browser.count(".run.followed[data-train='0']"), browser.count(".run.dim")), (1, 1));
    assert_eq!(browser.text("#followed li"), "train 1 starts 2 min late at A, at 08:02");
    browser.click("#labels .frame", 0.01);
    assert_eq!((browser.count(".dim"), browser.text("#followed")), (0, String::new()));
    browser.click("#holds tbody tr", 0.5);
    assert_eq!(browser.count(".run.followed[data-train='1']"), 1);
}

fn zoom_and_drag(browser: &mut Browser) {
    browser.show(&meeting());
    let (whole, pointer) = (browser.text("#axes text"), browser.spot(FIRST_RUN, 0.5));
    let reach = |browser: &mut Browser| browser.spot(FIRST_RUN, 1.0)[0] - pointer[0];
    let before = reach(browser);
    browser.mouse("mouseWheel", pointer, "none");
    assert!(reach(browser) > 1.5 * before);
    assert!((browser.spot(FIRST_RUN, 0.5)[0] - pointer[0]).abs() < 3.0, "the point under the pointer stays");
    assert_ne!(browser.text("#axes text"), whole);

    let aside = [pointer[0] - 80.0, pointer[1]];
    for (kind, spot) in [("mousePressed", pointer), ("mouseMoved", aside), ("mouseReleased", aside)] {
        browser.mouse(kind, spot, "left");
    }
    assert!((browser.spot(FIRST_RUN, 0.5)[0] - aside[0]).abs() < 3.0);
    assert_eq!(browser.count(".followed"), 0, "a drag is no click");

    browser.click("#distance-in", 0.5);
    assert_eq!(browser.text("#axes .end"), "B");
    browser.click("#reset", 0.5);
    assert_eq!(browser.text("#axes text"), whole);
}

fn conflict_switch(browser: &mut Browser) {
    let instance = busy_line(30);
    browser.show(&instance);
    assert_eq!(browser.count("#holds tbody tr"), holds(&instance, &dispatch(&instance)).len());
    assert_eq!(browser.count("#plot .conflict"), 0);
    browser.click("#show-conflicts", 0.5);
    assert_eq!(browser.count("#plot .conflict"), conflicts(&instance).len());
    assert_eq!((browser.count("#plot .run"), browser.count("#plot .run ~ .conflict")), (30, 0), "no line is hidden");
    assert!(browser.hover("#plot .conflict", 0.5).contains(&conflicts(&instance)[0].text));
    browser.click("#show-planned", 0.5);
    assert_eq!(browser.count("#plot .planned"), 0);

    browser.open(&html(&Report::new(&instance, None)));
    assert_eq!(browser.count("#plot .conflict"), conflicts(&instance).len(), "without a schedule they show at once");
}

fn route_view(browser: &mut Browser) {
    browser.show(&meeting());
    browser.choose("view", "route");
    assert_eq!(browser.text("#axes .end"), "AB\nBC");
    assert!(browser.hover("#plot .chosen", 0.25).contains("on AB from 08:02 to 08:07"));
    browser.choose("train", "1");
    assert_eq!(browser.text("#axes .end"), "BC\nAB");
}

fn hostile_names(browser: &mut Browser) {
    browser.show(&hostile_line());
    browser.click("#show-conflicts", 0.5);
    for view in ["line", "route"] {
        browser.choose("view", view);
        for (train, name) in HOSTILE.iter().enumerate().filter(|(_, name)| !name.contains('\n')) {
            browser.choose("train", &train.to_string());
            assert!(browser.text("#followed b").contains(name));
        }
    }
    assert!(browser.text("h1").starts_with(&HOSTILE[..6].concat()));
    assert!(browser.text("td").contains(HOSTILE[1]));
    browser.choose("train", "0");
    browser.choose("view", "line");
    assert!(browser.hover(FIRST_RUN, 0.0).contains(HOSTILE[0]));
    assert_eq!((browser.count("script"), browser.count("img")), (2, 0));
    assert_eq!(browser.value("'hacked' in window"), false);
}

fn four_hundred_trains(browser: &mut Browser) {
    browser.show(&busy_line(400));
    let first = browser.count("#plot .run");
    assert!(first < 60 && browser.text("#in-view") == format!("{first} of 400 trains in view"));
    browser.click("#reset", 0.5);
    assert_eq!(browser.count("#plot .run"), 400);
    browser.choose("train", "200");
    assert!((1..40).contains(&browser.count("#plot .run")), "choosing a train zooms to it");
    assert_eq!(browser.text(".name.followed"), "301");
    browser.click("#disturbance", 0.5);
    assert_eq!(browser.count("#plot .run"), first, "the page opened on the disturbance");
}
