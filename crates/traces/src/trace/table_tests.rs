//! Contacts, gaps and maps, as real tables and SUMO's files have them.

use super::TraceFile;
use hopsweep_sim::scenario::{Format, TraceOptions};
use hopsweep_sim::world::ChurnEvent::{Leaves, Returns};

fn read(text: &str, options: TraceOptions) -> TraceFile {
    TraceFile::parse(text, options).unwrap_or_else(|problem| panic!("{problem} in {text}"))
}

fn stating(words: &'static str) -> TraceOptions {
    let columns = (!words.is_empty()).then(|| words.split(' ').collect());
    TraceOptions { columns, ..TraceOptions::default() }
}

fn said(file: &TraceFile, duration: f64) -> String {
    file.warnings(duration, duration).into_iter().map(|(_, warning)| warning).collect()
}

#[test]
fn every_form_of_a_contact_table_gives_the_same_contacts() {
    for (columns, text) in [
        ("", "1 2 0 50\n2 3 7.5 10\n"),
        ("", "% sym\n1::2::0::50\n2::3::7.5::10\n"),
        ("", "sep=;\nContacts of Monday\n;;;\nA;B;Start;End\n1;2,0;0;50\n;;;\n2;3,0;7,5;10\n"),
        ("", "a,b,start_ms,end_ms\n1,2,0,50000\n#9,8,1,2\n2,3,7500,10000\n"),
        ("", "a,b,start,end\n1,2,1700000000000,1700000050000\n2,3,1700000007500,1700000010000\n"),
        (
            "",
            "a b start end\n1 2 2024-01-31 10:00:00 2024-01-31 10:00:50\n2 3 2024-01-31 10:00:07.5 2024-01-31 10:00:10",
        ),
        ("", "# node1, node2, start, end\n1 2 0 50\n2 3 7.5 10\n"),
        ("", "1\t2 0\t\t50\n2\t3 7.5\t10\n"),
        ("", "a,b,timestamp,end_time\n1,2,0,50\n2,3,7.5,10\n"),
        ("", "time,a,b,type\n0,1,2,up\n7.5,2,3,up\n10,3,2,down\n50,1,2,down\n"),
        ("", "time,node1,node2,duration\n0,1,2,50\n7.5,2,3,2.5\n"),
        ("", "time,node1,node2,state\n0,1,2,up\n7.5,2,3,UP\n10,3,2,down\n50,1,2,down\n"),
        ("a b - end duration", "1 2 9 50 50\n2 3 9 10 2.5\n"),
        ("state b a time", "on/off,x,y,z\n1,2,1,0\n1,3,2,7.5\n0,3,2,10\n0,2,1,50\n"),
    ] {
        let file = read(text, stating(columns));
        let contacts = file.contacts.iter().flat_map(|contacts| contacts.iter());
        let contacts =
            Vec::from_iter(contacts.map(|contact| (contact.nodes, contact.start, contact.end)));
        assert_eq!(contacts, [((0, 1), 0.0, 50.0), ((1, 2), 7.5, 10.0)], "{text}");
        assert_eq!(said(&file, 60.0), "", "{text}");
    }
}

#[test]
fn a_reading_that_the_content_does_not_settle_names_its_key() {
    for (text, words) in [
        ("41,17,20\n41,17,40\n17,58,60\n58,41,60\n", "or \"a b time\""),
        ("1 2 1 20\n1 2 1 40\n2 3 1 60\n", "\"a b - time\" if the third column is a weight"),
        ("1 2 3 20\n1 2 3 40\n2 3 1 60\n", "weight"),
        ("0 15 40\n5 60 40\n10 105 42\n", "\"time x y\""),
        ("t,i,j,state\n20,1,2,S\n40,1,2,I\n", "mobility.columns = \"time a b -\""),
        ("a,b,time,duration\n1,2,1600000000000,20000\n", "durations were read as seconds"),
        ("t,i,j\n20,1,-1\n40,1,2\n", "negative id such as `-1`"),
        ("t,i,j\n20,Ann,bob\n40,ann,bob\n", "`Ann` and `ann` differ only in letter case"),
        ("300 1 2\n600 1 2\n900 1 2\n1800 1 2\n", "mobility.sample_interval = \"300 s\""),
    ] {
        let said = said(&read(text, stating("")), 60.0);
        assert!(said.contains(words), "{said:?} for {text}");
    }
    for (columns, text) in [
        ("", "20 1 2\n40 1 2\n40 2 3\n60 1 3\n"),
        ("a b time", "41,17,20\n41,17,40\n17,58,60\n"),
        ("a b - time", "1 2 1 20\n1 2 1 40\n2 3 1 60\n"),
    ] {
        assert_eq!(said(&read(text, stating(columns)), 60.0), "", "{text}");
    }
}

#[test]
fn a_named_format_takes_every_row_and_a_tab_ends_a_cell() {
    let read = |text| {
        read(text, TraceOptions { format: Some(Format::TimeFirst), ..TraceOptions::default() })
    };
    assert_eq!(read("0 1 10 10 5 90\n0 2 10 30 5 90\n").ids.len(), 2);
    assert_eq!(read("0\tcar 1\t10\t10\n0\tcar 2\t10\t30\n").ids[..], ["car 1", "car 2"]);
}

#[test]
fn a_vehicle_is_away_at_the_steps_that_do_not_list_it() {
    let step = |time, is_listed| match is_listed {
        true => {
            format!("<timestep time='{time}'><vehicle id='a>&amp;' x='{time}' y='0'/></timestep>")
        }
        false => format!("<timestep time='{time}'/><![CDATA[<vehicle id='z' x='1' y='1'/>]]>"),
    };
    let steps = [(0, true), (1, true), (2, false), (3, true), (4, true)];
    let xml =
        format!("<fcd-export>{}</fcd-export>", steps.map(|(time, is)| step(time, is)).concat());
    let csv = "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0.00;a>&;0;0\n1.00;a>&;1;0\n2.00;;;\n3.00;a>&;3;0\n4.00;a>&;4;0";
    let table = "time,id,x,y\n0,a>&,0,0\n1,a>&,1,0\n3,a>&,3,0\n4,a>&,4,0";
    for (text, max_gap) in [(&xml[..], None), (csv, None), (table, Some(1.0))] {
        let file = read(text, TraceOptions { max_gap, ..TraceOptions::default() });
        let changes = file.inputs().presence.unwrap();
        let changes = Vec::from_iter(changes.iter().map(|&(time, change)| (time.round(), change)));
        assert_eq!(changes, [(1.0, Leaves(0)), (3.0, Returns(0)), (4.0, Leaves(0))], "{text}");
        assert_eq!(file.ids[..], ["a>&"]);
    }
    let silent = read("time,id,x,y\n0,a,0,0\n1,a,1,0\n2,a,2,0\n60,a,900,0", stating(""));
    assert!(said(&silent, 60.0).contains("1 gap of up to 58 s (node `a` at 2 s)"));
}

#[test]
fn a_stray_fix_is_left_out_and_a_long_drive_is_not() {
    let drive = |last: &str| {
        let rows = (0..9).map(|at| format!("{},a,11.57,48.14{at}\n", 10 * at));
        read(&format!("time,id,lon,lat\n{}{last}", rows.collect::<String>()), stating(""))
    };
    let clean = drive("");
    for stray in ["90,a,0,0", "90,a,11.57,49", "90,a,999,999", "90000,b,0,0"] {
        let file = drive(stray);
        assert_eq!(file.trace, clean.trace, "{stray}");
        assert_eq!(file.warnings(80.0, 80.0)[0].0, Some(11));
    }
    assert_eq!(drive("4000,a,11.57,49").trace.paths[0].len(), 10);
}
