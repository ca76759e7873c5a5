//! Reads `cache.preload_file`, and checks it against each point that it fills the caches of.

use super::input_digest::{digest, identify};
use super::{InputFile, InputFiles};
use crate::problem::Problem;
use crate::scenario::{Members, Scenario};
use crate::world::{Inputs, PlacedCopy, World};
use hopsweep_sim::preload;
use hopsweep_traces::table::CsvFile;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

const MOST_BYTES: u64 = 200_000_000;

pub(super) struct PreloadFile {
    pub file: InputFile,
    rows: Arc<Vec<PlacedCopy>>,
    /// The first line that is left out at some point.
    first_owned: Option<usize>,
}

impl PreloadFile {
    pub(super) fn read(path: &Path) -> Result<Self, Problem> {
        let file = identify(path)?;
        let rows = crate::text::read(path, MOST_BYTES)
            .and_then(|text| parse(&text))
            .map_err(|problem| problem.in_file(path))?;
        let content_digest = digest(rows.iter().flat_map(|row| [row.node.into(), row.item.into()]));
        Ok(Self {
            file: InputFile { content_digest, ..file },
            rows: Arc::new(rows),
            first_owned: None,
        })
    }

    /// A point's other inputs with this one, which must fit at each of its seeds.
    pub(super) fn added_to(
        &mut self,
        others: &InputFiles,
        scenario: &Scenario,
        seeds: impl Iterator<Item = u64>,
    ) -> Result<InputFiles, Problem> {
        let content = Inputs { preload: Some(self.rows.clone()), ..others.content.clone() };
        let setting = &scenario.setting;
        let seed_matters = setting.data.size != setting.data.size_max
            || setting.classes.iter().any(|class| matches!(class.members, Members::Drawn(_)));
        for seed in seeds {
            let world = World::new(setting, &content, seed);
            let owned = preload::check_file(scenario, &world).map_err(|mut problem| {
                if seed_matters {
                    problem.message = format!("at seed {seed}, {}", problem.message);
                }
                Problem::of_key("cache.preload_file", problem.in_file(&self.file.path))
            })?;
            self.first_owned = self.first_owned.or(owned);
            if !seed_matters {
                break;
            }
        }
        let mut files = others.files.clone();
        files.push(self.file.clone());
        Ok(InputFiles { content, files })
    }

    pub(super) fn warning(&self) -> Option<String> {
        Some(format!(
            "{}:{}: this node owns the item, and needs no copy; such rows are left out",
            self.file.path.display(),
            self.first_owned?
        ))
    }
}

fn parse(text: &str) -> Result<Vec<PlacedCopy>, Problem> {
    let table = CsvFile::new(text, &["node", "item"])?;
    let node_column = table.column("node")?;
    let item_column = table.column("item")?;
    let mut copies = Vec::new();
    let mut lines = HashMap::new();
    for row in table.rows() {
        let row = row?;
        let number = |column| {
            u32::try_from(row.whole_number(column)?)
                .map_err(|_| row.bad_cell(column, "is too large"))
        };
        let node = number(node_column)?;
        let item = number(item_column)?;
        if let Some(earlier) = lines.insert((node, item), row.line()) {
            let message =
                format!("line {earlier} gives node {node} item {item} already; remove one");
            return Err(row.problem(message));
        }
        copies.push(PlacedCopy { node, item, line: row.line() });
    }
    if copies.is_empty() {
        return Err(Problem::new(
            "the file has no rows; add a line `node,item` for each copy, or remove cache.preload_file",
        ));
    }
    Ok(copies)
}
