//! The inputs that each reader's mutations start from: a file, its infrastructure and a disturbance.

pub const READERS: &str = "xml|csv|wide|events|xlsx|ods|gtfs|realtime|lines|sentences";

const SNAPSHOT: &str = include_str!("../../tests/project/tests/fixtures/snapshot.xml");
const TIMETABLE: &str = include_str!("../../tests/project/instances/timetable.csv");
const INFRASTRUCTURE: &str = include_str!("../../tests/project/instances/infrastructure.csv");
/// Zip archives, [unpacked](super::archive).
pub const XLSX: &str = include_str!("samples/xlsx.txt");
pub const ODS: &str = include_str!("samples/ods.txt");
pub const FEED: &str = include_str!("samples/feed.txt");
/// Updates of that feed. The campaign adds protobuf of its own.
const UPDATES: &str = include_str!("samples/updates.json");

const NIGHT: &str = "Night trains\n\nTrain No.;Stop;Arr;Dep;Min run (s);Min stop;Delay;Date;Unit\n\
    N1;A;;11:50 PM;200;;5;17.05.2024;u\n;B;23.58;0002;300;1,5;;\n;\"C; \"\"Low\"\"\";-;;;;;\n;D;24:20;;;;0:01:30;\n\
    N2;D;;2024-05-18T00:30:00+02:00;;;;;u\nN2;A;5/18/2024 1:05 am;;;;;\n";
const CHANGES: &str = "train,station,arrival,departure,passengers,connects to,min change\n\
    F,A,,8:00,,,\nF,B,8:10,8:11,10 + 40 to C,,2\nF,D,8:20,,70,G,\nC,B,,8:15,50,,\nC,A,8:25,,,,\nG,D,,8:30,,,\nG,B,8:40,,5,,\n";
const YARDS: &str = "station\ttracks\tline tracks\tkm\nA\t2\tdouble\t0\nB\t1\t1\t4,5\nD\tany\t\t20\n";
const TRACKS: &str = "from,to,tracks,following\nA,B,3,2\nB,D,4,\nB,,2,\n";
const DOWN: &str = "Weekdays\nkm,Station,,101,103,S 2,S 2\n,priority,,2,1,1,high\n0,A,dep,08:00,09:00,10:30,23:55\n\
    4.5,B,arr,08:10,|,10:20,00:05\n,,dep,0812H,|,10:18,00:06\n20,D,arr,08:20,09:15,10:00,\n\n\
    Station,,202\nD,d,11:00\nB,a,11:10\n";
const PAIRED: &str = "Bahnhof;RE 1;;RE 2;\n;an;ab;an;ab\nA;;8.00;9.30;\nB;8.10;8.11;9.19;9.20\nD;8.20;;;9.10\n";
const TURNED: &str = "train\tunit\tA\tB arr\tB dep\tD\n1\tu\t8:00\t8:10\t8:11\t8:20\n2\tu\t9:30\t9:19\t9:20\t9:10\n";
const EVENTS: &str = "train,station,type,time,delay\n7,A,DEPARTURE,08:00,\n7,B,ARRIVAL,08:10,\n7,,DEPARTURE,08:12,3\n\
    7,D,ARRIVAL,08:20,\n8,D,dep,23:50,\n8,B,pass,23:59,\n8,A,arr,00:10,\n7,A,DEPARTURE,09:00,\n7,B,ARRIVAL,09:10,\n";
const EXPORT: &str = "Run:Train number,Stop:Name,Stop:Sequence,Stop:Arrival time,Stop:Departure time\n\
    1,B,2,08:10:00,08:11:00\n1,A,1,00:00:00,08:00:00\n1,D,3,08:20:00,00:00:00\n2,D,1,Source,0900\n2,A,2,0920½,End\n";
const LINES: &str = "TrainId=7 Delay=0 FreeRun=0\n\
    T1_S1_to_S2 Train7 AimedDepartureTime=-20 WaitTime=0 BaseTime=0 RunTime=140\n\
    T2_S2_to_S3 Train7 AimedDepartureTime=150 WaitTime=30 BaseTime=170 RunTime=200\n\
    T3 Train7 AimedDepartureTime=400 WaitTime=0 BaseTime=400 RunTime=90\n\n\
    TrainId=8 Delay=0 FreeRun=0\n\
    T2_S2_to_S3 Train8 AimedDepartureTime=100 WaitTime=0 BaseTime=120 RunTime=210\n\
    T1_S1_to_S2 Train8 AimedDepartureTime=340 WaitTime=10 BaseTime=340 RunTime=150\n";

pub fn samples(reader: &str) -> Option<&'static [[&'static str; 3]]> {
    Some(match reader {
        "xml" => &[[SNAPSHOT, "", "Aby-Cray closed 8:00-8:30"], [SNAPSHOT, "full", "2 is 5 min late at Bø"]],
        "csv" => &[
            [TIMETABLE, "", "R1 arrives 10 minutes late at Birkmoor"],
            [TIMETABLE, INFRASTRUCTURE, "Birkmoor to Dunholt is closed from 08:00 to 08:30"],
            [CHANGES, "", "F +10"],
            [NIGHT, "", "N2 +90 s"],
            [NIGHT, YARDS, "B closed 23:55 - 00:10"],
        ],
        "wide" => &[[DOWN, "", "103 +5"], [PAIRED, TRACKS, "RE 1 +5"], [TURNED, YARDS, "1 is cancelled"]],
        "events" => &[[EVENTS, "", "8 +5"], [EVENTS, TRACKS, "8 terminates at B"], [EXPORT, "", "1 +5"]],
        "xlsx" => &[[XLSX, "", "N2 +5"]],
        "ods" => &[[ODS, "", "N2 +5"]],
        "gtfs" => &[[FEED, "", "12 is 5 min late"], [FEED, "from,to,tracks\nAby,Bø,2\n", "c is cancelled"]],
        "realtime" => &[[UPDATES, "", ""]],
        "lines" => &[[LINES, "", "7 is 1 late at T3"], [LINES, "", "S1-S3 closed from -5 to 300"]],
        "sentences" => &[
            [PAIRED, TRACKS, "at B, RE 1 and RE 2 are 1 h 30 min late due to snow"],
            [PAIRED, TRACKS, "RE 1 cannot leave B before 8:21 am"],
            [PAIRED, TRACKS, "hold train RE 2 at B for ten minutes"],
            [PAIRED, TRACKS, "track 2 between D and B is closed from 08:00 for half an hour"],
            [PAIRED, TRACKS, "A-D towards A closed 5:00-6:00 pm"],
            [PAIRED, TRACKS, "single line working between A and B from 8 to 9"],
            [PAIRED, TRACKS, "B>D takes 3 minutes longer until noon"],
            [PAIRED, TRACKS, "RE 1 terminates at B"],
            [TURNED, YARDS, "1 is cancelled"],
            [SNAPSHOT, "full", "delay 2 by 5 minutes on T2"],
            [LINES, "", "S1-S3 closed from -5 to 300"],
        ],
        _ => return None,
    })
}
