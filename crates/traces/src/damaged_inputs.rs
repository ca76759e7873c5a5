//! A mutation fuzzer for the file readers. `HOPSWEEP_FUZZ_ROUNDS` makes it run longer.

use super::request_file::{self, RequestFile};
use super::trace::{self, TraceFile};
use crate::{table::CsvFile, text};
use hopsweep_sim::scenario::{Presence, TraceOptions};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const SAMPLES: [&str; 22] = [
    "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0.00;;;\n1.00;a;1.50;2.00\n2.00;;;\n3.00;a;3.00;4.00\n",
    "time,a,b,duration\n20240131100059,1,2.0,5\n20240131100100,2,3,7\n",
    "t::i::j::state\n0::a::b::up\n9::a::b::down\n",
    "id,time,lon,lat\na,0,8.51,47.31\na,1,8.52,47.31\na,2,0,0\na,3,8.52,47.32\na,90,8.53,47.32\n",
    "time;node;item;method;status\n1;a;/x;GET;200\n2;b;/y;POST;404\n",
    "<?xml?><!-- <a> --><fcd-export>\n<timestep time=\"0\"><vehicle id=\"a\" x=\"1\" y=\"2\"/></timestep>\n\
     <timestep time=\"0:0:1\"><person id='a' x='3' y='4'/></timestep></fcd-export>\n",
    "time,id,lat,lon\n0,a,47.31,8.51\n9,a,47.36,8.52\n",
    "1 CONN a b up\n2 C M1 a b 9\n5 CONN b a down\n7 CONN a c up\n",
    "1 2 10 25 1 0\n1 3 30 42 1 0\n",
    "20 1 2\n40 1 3\n",
    "start,end,a,b\n1,2,x,y\n",
    "$node_(0) set X_ 1\n$node_(0) set Y_ -2\n$ns_ at 3 \"$node_(0) setdest 4 5 0.1\"\n\
     $ns_ at 6 \"$node_(0) set X_ 7\"\n$ns_ at 8 {$node_(0) setdest 9 1 2}\n$god_ set-dist 0 1 1\n",
    "0 1 2 3 4 5 6 7 8\n2.5 1e2 3\n",
    "#3D\n0 1 2 3 4 5 6 7\n",
    "0 9 0 9 0 9\n0 p0 1 2\n0 c1 3 4\n5 p0 6 7\n",
    "time,node,item\n1.5,2,3\n0,4,5\n",
    "Title\nItem;Time (ms);Node;Note\nv1;1.234,5;ann;\"a\nb\"\nv22;7;bob;\n",
    "# time node item\n1 2.0 3\n",
    "id,time,x,y\na,0,8.51,47.31\na,9,8.52,47.36\n",
    "0 9 0 9 0 9\n0 0.0 1 2\n0 9.0 3 4\n",
    "date,ip,url\n2024-01-31 10:00:00+01:00,192.0.2.1,/a_1.mp4\n2024-01-31T10:00Z,::1,/a_2.mp4\n",
    "h - - [01/Jul/1995:00:00:01 -0400] \"GET /a HTTP/1.0\" 200 6\nk - - [01/Jul/1995:00:00:09 -0400] \"GET /b\" 304 -\n",
];
const PIECES: [&str; 28] = [
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    ".",
    "\"",
    "#",
    "-",
    "0",
    "9",
    "000",
    "e",
    "e11",
    "e-320",
    "e308",
    "nan",
    "inf",
    "é",
    "\u{feff}",
    "\u{a0}",
    "\0",
    "\x1f",
    "(",
    "$n",
    "4294967296",
    "99999999999999999999",
];

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let mut below = |count: usize| random.next_u32() as usize % count;
    let start = below(bytes.len() + 1);
    let end = bytes.len().min(start + below(4));
    let piece = match below(8) {
        0 => Vec::new(),
        1 => vec![below(256) as u8],
        2 => bytes[below(bytes.len() + 1)..].to_vec(),
        _ => PIECES[below(PIECES.len())].into(),
    };
    bytes.splice(start..end, piece);
}

#[test]
fn a_damaged_file_is_refused_or_read_into_something_sound() {
    let rounds = std::env::var("HOPSWEEP_FUZZ_ROUNDS").map_or(10_000, |n| n.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(rounds);
    let mut traces = 0;
    let mut logs = 0;
    for sample in SAMPLES.iter().cycle().take(rounds as usize) {
        let mut bytes = sample.as_bytes().to_vec();
        for _ in 0..=random.next_u32() % 4 {
            mutate(&mut bytes, &mut random);
        }
        let Ok(content) = text::decode(bytes, 10_000) else { continue };
        let start = f64::from(random.next_u32() % 2) * 4.0;
        let stated =
            [["time", "id", "x", "y"], ["a", "b", "start", "end"], ["a", "b", "-", "time"]];
        let options = TraceOptions {
            start,
            presence: Some(Presence::Traced),
            columns: stated.get(random.next_u32() as usize % 12).map(|words| words.to_vec()),
            ..TraceOptions::default()
        };
        RequestFile::parse(&content, Some(&["time", "node", "item"])).ok();
        if let Ok(file) = CsvFile::new(&content, &["time"]) {
            for row in file.rows().flatten() {
                assert!(row.number(0).ok().flatten().is_none_or(f64::is_finite), "{content:?}");
            }
        }
        if let Ok(file) = TraceFile::parse(&content, options) {
            traces += 1;
            let said = format!("{} {:?}", file.summary(), file.warnings(5.0, 50.0));
            assert!(!said.contains("NaN") && !said.contains("inf "), "{said} of {content:?}");
            let read = file.trace;
            for path in &read.paths {
                let in_order = !path.is_empty() && path.is_sorted_by_key(|fix| fix.time);
                let mut numbers = path.iter().flat_map(|fix| [fix.time, fix.x, fix.y]);
                assert!(in_order && numbers.all(|n| n >= 0.0 && n.is_finite()), "{content:?}");
            }
            let mut script = Vec::new();
            trace::write_ns2(&read, (1.0, 1.0), &mut script).unwrap();
            assert!(!script.windows(3).any(|word| word == b"NaN" || word == b"inf"), "{content:?}");
        }
        if let Ok(file) = RequestFile::parse(&content, None) {
            logs += 1;
            let read = file.as_written();
            let mut file = Vec::new();
            request_file::write(read.iter().copied(), &mut file).unwrap();
            assert_eq!(
                RequestFile::parse(str::from_utf8(&file).unwrap(), None)
                    .map(|again| again.as_written()),
                Ok(read),
                "{content:?}"
            );
        }
    }
    assert!(traces > rounds / 100 && logs > rounds / 100, "{traces} and {logs} were readable");
}
