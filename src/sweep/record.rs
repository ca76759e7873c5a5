//! A finished run as bytes. Each record stands alone, so damage costs only the records that it hits.
//!
//! Every format has the frame `HSWR`, version (u16), length of the body (u16), body, CRC-32 of all
//! before it, in little-endian order. The body of format 1 is the point's digest, the seed (u64),
//! the seconds taken (f64), the count of metrics (u16), the metrics (f64) and the quantiles (f32).
//! Where there are any, the count (u16) and values (f64) of the scheme's own metrics follow, and then the
//! windows (f64). A length of 65535 says that the true one follows as a u32.

use super::key::RunKey;
use crate::sim::{Metric, Metrics, QUANTILES, WINDOW_METRICS};
use std::io::{self, Read};

pub(super) const FORMAT: u16 = 1;
/// Bytes. A run of 10,000 windows takes less than half of this.
const LONGEST: usize = 4 << 20;
const MAGIC: &[u8; 4] = b"HSWR";

#[derive(Clone, Debug)]
pub(crate) struct StoredRun {
    pub metrics: Metrics,
    /// Of wall-clock time.
    pub seconds: f64,
}

pub(super) fn encode(key: RunKey, finished: &StoredRun) -> Vec<u8> {
    let mut body = key.point.to_vec();
    body.extend(key.seed.to_le_bytes());
    body.extend(finished.seconds.to_le_bytes());
    body.extend((Metric::ALL.len() as u16).to_le_bytes());
    body.extend(finished.metrics.values.iter().flat_map(|value| value.to_le_bytes()));
    body.extend(finished.metrics.latency_quantiles.iter().flat_map(|value| value.to_le_bytes()));
    let Metrics { own, windows, .. } = &finished.metrics;
    if !own.is_empty() || !windows.is_empty() {
        body.extend((own.len() as u16).to_le_bytes());
        body.extend(own.iter().chain(windows.as_flattened()).flat_map(|value| value.to_le_bytes()));
    }
    frame(FORMAT, &body)
}

fn frame(version: u16, body: &[u8]) -> Vec<u8> {
    let mut bytes = [MAGIC, &version.to_le_bytes()[..]].concat();
    let length = u16::try_from(body.len()).unwrap_or(u16::MAX);
    bytes.extend(length.to_le_bytes());
    if length == u16::MAX {
        bytes.extend((body.len() as u32).to_le_bytes());
    }
    bytes.extend(body);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// A record whose checksum is right.
pub(super) struct RawRecord<'a> {
    pub version: u16,
    body: &'a [u8],
    pub bytes: &'a [u8],
    /// Where it ends in what was scanned.
    pub end: usize,
}

/// Hands over a file's intact records, holding only a part of it at a time. Returns how many bytes it has.
pub(super) fn scan(
    source: impl Read,
    take: impl FnMut(RawRecord) -> io::Result<()>,
) -> io::Result<usize> {
    scan_in_parts(source, LONGEST, take)
}

/// No record is longer than `part`.
fn scan_in_parts(
    mut source: impl Read,
    part: usize,
    mut take: impl FnMut(RawRecord) -> io::Result<()>,
) -> io::Result<usize> {
    let mut bytes = Vec::new();
    let mut dropped = 0;
    while source.by_ref().take(part as u64).read_to_end(&mut bytes)? > 0 {
        let mut done = bytes.len().saturating_sub(part);
        for record in records(&bytes) {
            done = done.max(record.end);
            take(RawRecord { end: dropped + record.end, ..record })?;
        }
        bytes.drain(..done);
        dropped += done;
    }
    Ok(dropped + bytes.len())
}

/// The intact records among the bytes.
pub(super) fn records(bytes: &[u8]) -> impl Iterator<Item = RawRecord<'_>> {
    let mut position = 0;
    std::iter::from_fn(move || {
        let record = (position..bytes.len()).find_map(|start| record_at(bytes, start))?;
        position = record.end;
        Some(record)
    })
}

fn record_at(all: &[u8], start: usize) -> Option<RawRecord<'_>> {
    let mut rest = all[start..].strip_prefix(MAGIC)?;
    let version = u16::from_le_bytes(take(&mut rest)?);
    let length = match u16::from_le_bytes(take(&mut rest)?) {
        u16::MAX => u32::from_le_bytes(take(&mut rest)?) as usize,
        short => short.into(),
    };
    let body = rest.split_off(..length)?;
    let covered = &all[start..all.len() - rest.len()];
    let intact = u32::from_le_bytes(take(&mut rest)?) == crc32fast::hash(covered);
    let end = all.len() - rest.len();
    intact.then(|| RawRecord { version, body, bytes: &all[start..end], end })
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

impl RawRecord<'_> {
    pub(super) fn key(&self) -> Option<RunKey> {
        let mut rest = self.body;
        Some(RunKey { point: take(&mut rest)?, seed: u64::from_le_bytes(take(&mut rest)?) })
    }

    /// Metrics that were added since the record was written are undefined.
    pub(super) fn decode(&self) -> Option<(RunKey, StoredRun)> {
        let key = self.key()?;
        let mut rest = &self.body[size_of_val(&key.point) + size_of_val(&key.seed)..];
        let seconds = f64::from_le_bytes(take(&mut rest)?);
        let count = usize::from(u16::from_le_bytes(take(&mut rest)?));
        let mut values = rest.split_off(..count * 8)?;
        let values =
            std::array::from_fn(|_| take(&mut values).map_or(f64::NAN, f64::from_le_bytes));
        let latency_quantiles =
            [(); QUANTILES].map(|()| take(&mut rest).map_or(f32::NAN, f32::from_le_bytes));
        let own_count = usize::from(take(&mut rest).map_or(0, u16::from_le_bytes));
        let numbers: Vec<f64> =
            rest.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        let (own, windows) = numbers.split_at(own_count.min(numbers.len()));
        let windows = windows.as_chunks::<{ WINDOW_METRICS.len() }>().0.to_vec();
        let metrics = Metrics { values, latency_quantiles, own: own.to_vec(), windows };
        Some((key, StoredRun { metrics, seconds }))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use proptest::prelude::*;

    pub(crate) fn sample(seed: u64) -> (RunKey, StoredRun) {
        let metrics = Metrics {
            own: Vec::new(),
            windows: Vec::new(),
            values: std::array::from_fn(|index| seed as f64 + 1.0 / index as f64),
            latency_quantiles: std::array::from_fn(|index| (seed + index as u64) as f32 / 7.0),
        };
        (RunKey { point: [7; 16], seed }, StoredRun { metrics, seconds: 0.25 })
    }

    pub(crate) fn encoded(seed: u64) -> Vec<u8> {
        let (key, finished) = sample(seed);
        encode(key, &finished)
    }

    pub(crate) fn of_a_later_release() -> Vec<u8> {
        frame(FORMAT + 1, b"anything")
    }

    fn seeds_in(bytes: &[u8]) -> Vec<u64> {
        let checked = |record: RawRecord| {
            let (key, finished) = record.decode().unwrap();
            assert_eq!(encode(key, &finished), encoded(key.seed));
            key.seed
        };
        // Read in parts of little more than a record, it gives the same.
        let mut ends = Vec::new();
        let length = scan_in_parts(bytes, encoded(0).len() + 7, |record| {
            ends.push(record.end);
            Ok(())
        });
        assert_eq!(length.unwrap(), bytes.len());
        assert!(records(bytes).map(|record| record.end).eq(ends));
        records(bytes).map(checked).collect()
    }

    #[test]
    fn a_cut_at_any_byte_keeps_the_records_before_it() {
        let bytes: Vec<u8> = (0..3).flat_map(encoded).collect();
        for length in 0..=bytes.len() {
            let whole = (length / encoded(0).len()) as u64;
            assert_eq!(seeds_in(&bytes[..length]), Vec::from_iter(0..whole));
        }
    }

    #[test]
    fn a_record_from_before_a_metric_was_added_is_read() {
        let numbers = [9u64.to_le_bytes(), 0.5f64.to_le_bytes()].concat();
        let body =
            [&[1; 16][..], &numbers, &[1, 0], &42f64.to_le_bytes(), &3f32.to_le_bytes()].concat();
        let (key, run) = records(&frame(1, &body)).next().unwrap().decode().unwrap();
        assert_eq!((key.seed, run.seconds, run.metrics.latency_quantiles[0]), (9, 0.5, 3.0));
        assert_eq!(run.metrics.get(Metric::Requests), Some(42.0));
        assert_eq!(run.metrics.get(Metric::LocalHits), None);
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(500))]

        #[test]
        fn damage_costs_exactly_the_records_that_it_changes(
            blocks in prop::collection::vec((0..5000usize, 1..1500usize, prop_oneof![Just(0u8), any::<u8>()]), 0..4),
        ) {
            let mut bytes: Vec<u8> = (0..10).flat_map(encoded).collect();
            for (start, length, filler) in blocks {
                bytes.iter_mut().skip(start).take(length).for_each(|byte| *byte = filler);
            }
            let chunks = (0..).zip(bytes.chunks(encoded(0).len()));
            let untouched = chunks.filter(|(seed, record)| *record == encoded(*seed));
            prop_assert_eq!(seeds_in(&bytes), untouched.map(|(seed, _)| seed).collect::<Vec<_>>());
        }

        #[test]
        fn any_body_with_a_right_checksum_is_read_or_passed_over(
            mut body in prop::collection::vec(any::<u8>(), 0..700),
            count in 0..90u8,
        ) {
            if let Some(field) = body.get_mut(32..34) {
                field.copy_from_slice(&[count, 0]);
            }
            let read = records(&frame(1, &body)).next().unwrap().decode();
            prop_assert_eq!(read.is_some(), body.len() >= 34 + 8 * usize::from(count));
        }
    }

    #[test]
    fn a_record_from_before_the_metric_age_loads_without_it() {
        let count = Metric::Age as u16;
        // The point, the seed and the seconds.
        let mut body = vec![0; 32];
        body.extend(count.to_le_bytes());
        body.extend(1.0_f64.to_le_bytes().repeat(count.into()));
        body.extend(2.0_f32.to_le_bytes().repeat(QUANTILES));
        let read = records(&frame(FORMAT, &body)).next().unwrap().decode().unwrap().1.metrics;
        assert_eq!((read.get(Metric::BackhaulBytes), read.get(Metric::Age)), (Some(1.0), None));
        assert_eq!(read.latency_quantiles, [2.0; QUANTILES]);
    }

    #[test]
    fn own_metrics_and_many_windows_come_back() {
        let metrics = Metrics {
            values: [1.0; Metric::ALL.len()],
            latency_quantiles: [2.0; QUANTILES],
            own: vec![3.0, 4.0],
            windows: (0..1000).map(|window| [window.into(); WINDOW_METRICS.len()]).collect(),
        };
        let key = RunKey { point: [7; 16], seed: 1 };
        let bytes = encode(key, &StoredRun { metrics: metrics.clone(), seconds: 0.0 });
        assert!(10 * bytes.len() < LONGEST / 2, "a run has up to 10,000 windows");
        let read = records(&bytes).next().unwrap().decode().unwrap().1.metrics;
        assert_eq!((read.own, read.windows), (metrics.own, metrics.windows));
    }
}
