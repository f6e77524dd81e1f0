//! The columns of a timetable, and the words in its cells that are not names or times.

use crate::timetable::sheet::{Column, is_among, words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Train,
    Station,
    Arrival,
    Departure,
    /// Serves a row that has neither of the two above.
    Time,
    /// Whether the row's time is an arrival or a departure.
    Event,
    /// The place of the row among those of its train.
    Sequence,
    Date,
    Priority,
    MinRun,
    MinRunToNext,
    MinRunFromPrevious,
    MinStop,
    Delay,
    Unit,
    Passengers,
    ConnectsTo,
    MinChange,
}

impl Column for Field {
    const HEADINGS: &[(Self, &str)] = &[
        (
            Self::Train,
            "train trains service trip headcode zug tog tåg trein treno tren juna junan vlak pociąg nrpociągu comboio \
             trem vonat поезд номерпоезда 车次 車次 列車 列車番号 열차번호",
        ),
        (
            Self::Station,
            "station stations stop location place timingpoint stn tiploc bahnhof halt haltestelle haltestellen \
             betriebsstelle stasjon gare stazione estación estacion estação asema stacja stanice állomás станция \
             站名 车站 車站 駅 駅名 역명",
        ),
        (
            Self::Arrival,
            "arrival arrivals arr arrive arrives arriving ankunft ankunftszeit an ank ankomst aankomst arrivée arrivee \
             arrivo llegada chegada saapuu saapumisaika przyjazd příjezd érkezés прибытие 到达时间 到站时间 到达 着 \
             到着 着時刻 到着時刻 도착",
        ),
        (
            Self::Departure,
            "departure departures dep depart departs departing abfahrt abfahrtszeit ab avg avgang avgång afgang \
             vertrek départ partenza salida partida lähtee lähtöaika odjazd odjezd indulás отправление 出发时间 \
             发车时间 开车时间 出发 発 出発 発時刻 発車時刻 출발",
        ),
        (Self::Time, "time pass passing passes zeit tid heure timeatlocation aika tijd hora 時刻 时间"),
        (Self::Event, "event eventtype type activity activitytype arrdep arrivaldeparture anab ereignis 発着"),
        (Self::Sequence, "sequence seq stopsequence stopseq stoporder 站序"),
        (Self::Date, "date servicedate datum dato departuredate operatingday betriebstag 日付 日期"),
        (Self::Priority, "priority prio weight importance priorität prioritet priorité priorità prioridad"),
        (
            Self::MinRun,
            "minrun minrunning minimumrun minimumrunning mintravel minimumtravel minimalrunning mintime minimumtime \
             runtime runningtime traveltime mindestfahrzeit fahrzeit kjøretid",
        ),
        (Self::MinRunToNext, "minruntonext minruntimetonext minrunningtimetonext minimumrunningtimetonext"),
        (
            Self::MinRunFromPrevious,
            "minrunfromprevious minruntimefromprevious minrunningtimefromprevious minimumrunningtimefromprevious",
        ),
        (Self::MinStop, "minstop minimumstop mindwell minimumdwell dwell stoptime mindesthaltezeit haltezeit"),
        (Self::Delay, "delay delays delayed late lateness verspätung forsinkelse försening vertraging retard ritardo"),
        (Self::Unit, "unit block diagram trainset umlauf omloop roulement"),
        (Self::Passengers, "passengers pax alighting alighters passengersalighting alightingpassengers aussteiger"),
        (
            Self::ConnectsTo,
            "connectsto connection connections connectingtrain totrain changeto changingto transferto anschluss",
        ),
        (Self::MinChange, "minchange minimumchange mintransfer minimumtransfer changetime transfertime umsteigezeit"),
    ];
    const REQUIRED: &[&[Self]] = &[&[Self::Train], &[Self::Station], &[Self::Arrival, Self::Departure, Self::Time]];
    const MAY_REPEAT: &[Self] = &[Self::Train, Self::Station, Self::Event, Self::Sequence, Self::Date, Self::Unit];
    const EXAMPLE: &str = "heading row like `train,station,arrival,departure`, parted by commas, semicolons or tabs; \
                           --columns train=…,station=… names other headings";

    fn rank(self, word: &str, suffix: &str) -> u8 {
        let is_number = is_among(suffix, "no nr number nummer num numero numéro");
        match self {
            // Many trains share a name, and more share the id of a service, which is a calendar or a line.
            Self::Train => match (word, suffix) {
                (_, "time" | "count") | ("service", "id" | "code") => 0,
                (_, "name" | "longname") => 1,
                ("service", _) => 2 + u8::from(is_number),
                _ => 3 + u8::from(is_number),
            },
            // A stop's number counts along the train, and a column `halt` may hold minutes.
            Self::Station if is_number || matches!(suffix, "time" | "count") => 0,
            Self::Station => 1 + u8::from(!(suffix.is_empty() && matches!(word, "stop" | "halt"))),
            Self::Event => u8::from(word != "type"),
            Self::Date => u8::from(word != "departuredate"),
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Arrival,
    /// Or a pass, whose one time stands for both.
    Departure,
}

impl Event {
    pub fn of(cell: &str) -> Option<Self> {
        const ARRIVALS: &str = "a ar destination terminate terminates end";
        const DEPARTURES: &str = "d v p dp lv leave leaves origin start durchfahrt doorkomst 通過";
        let word = words(cell).concat();
        let is = |field| Field::HEADINGS.iter().any(|&(of, headings)| of == field && is_among(&word, headings));
        if is(Field::Arrival) || is_among(&word, ARRIVALS) {
            return Some(Self::Arrival);
        }
        (is(Field::Departure) || is_among(&word, DEPARTURES) || is_among(&word, "pass passing passes"))
            .then_some(Self::Departure)
    }
}

/// Whether the cell says that the train goes through without a time.
pub(super) fn is_passing(cell: &str) -> bool {
    is_among(&cell.to_lowercase(), "| || │ ¦ ∥ ↓ ↑ ⇣ レ ﾚ pass 通過")
}

/// Whether a cell in a column of times says in words or signs that there is none.
pub(super) fn is_no_time(cell: &str) -> bool {
    const WORDS: &str = "source src origin originates originating start starts first begin begins destination dest \
        dstn dst end ends last terminus terminal terminates terminating terminate nil 始发站 终点站 始发 终到 始発 終着";
    let is_sign = |c: char| "-–—―−ー－_.…‥·・:=<>→←/ ".contains(c);
    cell.chars().all(is_sign)
        || (!cell.contains(|c: char| c.is_ascii_digit())
            && (is_passing(cell) || is_among(&words(cell).concat(), WORDS)))
}
