//! Reads `runs.csv` by the names of its columns.

use super::grid::{Grid, GridPoint};
use super::sheet::unguarded;
use crate::experiment::VARIANT;
use crate::sim::Metric;
use csv::StringRecord;
use rustc_hash::FxHashMap;

/// Which column holds what. One whose name is `variant` or has a dot is a key; the others are metrics.
struct Header {
    names: Vec<String>,
    sweep: usize,
    seed: usize,
    keys: Vec<usize>,
    metrics: Vec<usize>,
    delimiter: u8,
}

impl Header {
    fn new(record: &StringRecord, delimiter: u8) -> Result<Self, String> {
        let names: Vec<String> = record.iter().map(|name| name.trim().to_lowercase()).collect();
        let place = |name: &str| {
            let fix = "the first line must name the columns";
            names
                .iter()
                .position(|known| known == name)
                .ok_or_else(|| format!("line 1: there is no column `{name}`; {fix}"))
        };
        let (sweep, seed) = (place("sweep")?, place("seed")?);
        place("scheme.name")?;
        let others =
            (0..names.len()).filter(|&at| at != sweep && at != seed && !names[at].is_empty());
        let (keys, metrics) =
            others.partition(|&at| names[at] == VARIANT || names[at].contains('.'));
        Ok(Self { names, sweep, seed, keys, metrics, delimiter })
    }

    /// A row as a point with one seed.
    fn run(&self, record: &StringRecord) -> Result<GridPoint, String> {
        if record.len() != self.names.len() {
            return Err(format!(
                "there are {} cells for {} columns",
                record.len(),
                self.names.len()
            ));
        }
        let no_number =
            |at: usize| format!("`{}` in column {} is not a number", &record[at], self.names[at]);
        let text = |at: usize| match unguarded(record[at].trim()) {
            name if self.names[at] == "scheme.name" => name.to_lowercase(),
            text => text.to_owned(),
        };
        // A spreadsheet that writes semicolons may write decimal commas.
        let parse = |cell: &str| {
            if self.delimiter == b';' { cell.replace(',', ".").parse() } else { cell.parse() }
        };
        let result = |&at: &usize| match record[at].trim() {
            "" => Ok(f64::NAN),
            // A column that we do not know may hold a reader's own notes.
            cell if Metric::named(&self.names[at]).is_none() => Ok(parse(cell).unwrap_or(f64::NAN)),
            cell => parse(cell).map_err(|_| no_number(at)),
        };
        Ok(GridPoint {
            sweep: text(self.sweep),
            values: self.keys.iter().map(|&at| text(at)).collect(),
            seeds: vec![record[self.seed].trim().parse().map_err(|_| no_number(self.seed))?],
            results: self.metrics.iter().map(result).collect::<Result<_, _>>()?,
        })
    }
}

impl GridPoint {
    /// A run may stand twice, as 50 items and as 500 kB, but not with two results.
    fn add(&mut self, run: GridPoint) -> Result<(), String> {
        let seed = run.seeds[0];
        let at = self.seeds.partition_point(|&known| known < seed);
        let start = at * run.results.len();
        if self.seeds.get(at) != Some(&seed) {
            self.seeds.insert(at, seed);
            self.results.splice(start..start, run.results);
        } else if self.results[start..]
            .iter()
            .zip(&run.results)
            .any(|(a, b)| a.to_bits() != b.to_bits())
        {
            return Err(format!("here is seed {seed} of this point again, with other results"));
        }
        Ok(())
    }
}

impl Grid {
    pub fn read(text: &str) -> Result<Self, String> {
        let first_line = text.lines().next().unwrap_or_default();
        let delimiter = first_line.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .from_reader(text.as_bytes());
        let header = Header::new(reader.headers().map_err(|error| error.to_string())?, delimiter)?;
        let mut points: Vec<GridPoint> = Vec::new();
        let (mut places, mut sweeps) = (FxHashMap::default(), FxHashMap::default());
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            if record.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            let line = record.position().map_or(0, csv::Position::line);
            let on_line = |problem: String| format!("line {line}: {problem}");
            let run = header.run(&record).map_err(on_line)?;
            sweeps.entry(run.sweep.clone()).or_insert(line);
            let place =
                *places.entry((run.sweep.clone(), run.values.clone())).or_insert(points.len());
            match points.get_mut(place) {
                Some(point) => point.add(run).map_err(on_line)?,
                None => points.push(run),
            }
        }
        points.sort_by_key(|point| sweeps[&point.sweep]);
        let names =
            |columns: &[usize]| columns.iter().map(|&at| header.names[at].clone()).collect();
        Ok(Self {
            keys: names(&header.keys),
            metrics: names(&header.metrics),
            points,
            axes: Vec::new(),
        })
    }
}
