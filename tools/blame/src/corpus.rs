//! Reads the corpus: a JSON object a line, with `bad`, `fix`, and the `changed` spans of `bad`.

use std::collections::HashMap;
use std::error::Error;

use microcaml_compiler::source::Span;

pub(crate) struct Program {
    pub(crate) bad: String,
    pub(crate) fix: String,
    /// Programs whose last definition has the same name have the same number.
    pub(crate) exercise: usize,
    /// How many programs have this fix. Those are near-copies.
    pub(crate) copies: usize,
    pub(crate) changed: Vec<Span>,
}

pub(crate) fn read(path: &str) -> Result<Vec<Program>, Box<dyn Error>> {
    let mut exercises = HashMap::new();
    let mut copies: HashMap<String, usize> = HashMap::new();
    let mut programs = Vec::new();
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?;
    for line in text.lines() {
        let entry: serde_json::Value = serde_json::from_str(line)?;
        let (bad, fix) = entry["bad"]
            .as_str()
            .zip(entry["fix"].as_str())
            .ok_or("a line lacks `bad` or `fix`")?;
        let changed: Vec<[u32; 2]> = serde_json::from_value(entry["changed"].clone())?;
        let last_name = bad
            .rsplit("\nlet ")
            .next()
            .and_then(|last| last.split_whitespace().find(|word| *word != "rec"));
        let next = exercises.len();
        *copies.entry(fix.to_owned()).or_default() += 1;
        programs.push(Program {
            bad: bad.to_owned(),
            fix: fix.to_owned(),
            exercise: *exercises.entry(last_name.unwrap_or_default().to_owned()).or_insert(next),
            copies: 0,
            changed: changed.into_iter().map(|[start, end]| Span { start, end }).collect(),
        });
    }
    programs.iter_mut().for_each(|program| program.copies = copies[&program.fix]);
    Ok(programs)
}
