//! Placeholder.
use crate::experiment::{Experiment, Run};
use crate::{Error, scenario::Setting, world::World};
pub struct File {
    pub path: String,
    text: String,
}
impl File {
    pub fn write(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        out.write_all(self.text.as_bytes())
    }
}
pub struct Rendered {
    pub files: Vec<File>,
    pub warnings: Vec<String>,
    pub table: String,
}
pub fn render(experiment: &Experiment, runs: &[Run]) -> Result<Rendered, Error> {
    let row = |run: &Run| {
        format!(
            "{} {} {:?}\n",
            experiment.describe(&experiment.sweeps[run.sweep].points[run.point]),
            run.seed,
            run.metrics.values
        )
    };
    Ok(Rendered {
        files: vec![File { path: "runs.csv".into(), text: runs.iter().map(row).collect() }],
        warnings: Vec::new(),
        table: String::new(),
    })
}
pub fn index(_: &std::path::Path) -> Result<String, Error> {
    Ok(String::new())
}
pub fn network_picture(_: &World, _: &Setting, _: &str) -> Result<Vec<File>, Error> {
    Ok(Vec::new())
}
