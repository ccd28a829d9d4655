//! Reads the corpus: a JSON object a line, with `bad`, `fix`, and the `changed` spans of `bad`.

use std::collections::HashMap;
use std::error::Error;

use microcaml_compiler::blame::ranking::Model;
use microcaml_compiler::blame::{self, Studied};
use microcaml_compiler::source::Span;

pub(crate) struct Program {
    /// Programs with the same fix have the same number.
    pub(crate) fix: usize,
    /// So have programs whose last definition has the same name.
    pub(crate) exercise: usize,
    pub(crate) changed: Vec<Span>,
    /// The suspects to rank or, when there are none, the places that are reported.
    pub(crate) suspects: Result<Vec<Studied>, Vec<Span>>,
}

impl Program {
    /// The places of the first error, as the compiler would give them with `model`.
    pub(crate) fn blamed(&self, model: &Model) -> Vec<Span> {
        match &self.suspects {
            Ok(suspects) => {
                model.order(suspects).into_iter().map(|index| suspects[index].span).collect()
            }
            Err(reported) => reported.clone(),
        }
    }
}

fn number(numbers: &mut HashMap<String, usize>, key: &str) -> usize {
    let next = numbers.len();
    *numbers.entry(key.to_owned()).or_insert(next)
}

pub(crate) fn read(path: &str) -> Result<Vec<Program>, Box<dyn Error>> {
    let mut fixes = HashMap::new();
    let mut exercises = HashMap::new();
    let program = |line: &str| {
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
        Ok(Program {
            fix: number(&mut fixes, fix),
            exercise: number(&mut exercises, last_name.unwrap_or_default()),
            changed: changed.into_iter().map(|[start, end]| Span { start, end }).collect(),
            suspects: blame::study(bad),
        })
    };
    std::fs::read_to_string(path)
        .map_err(|error| format!("cannot read {path}: {error}"))?
        .lines()
        .map(program)
        .collect()
}
