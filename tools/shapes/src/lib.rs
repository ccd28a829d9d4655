//! Scripts that are as large or as costly as they can be, and a trial of the engine on each.

mod library;
mod template;
mod templates;

use std::io;
use std::time::{Duration, Instant};

use allocation_counter::measure;
use microcaml::engine::{Budget, Host, Language, Script};
use microcaml::{Console, Limits};
use templates::{ALONE, SUBJECTS, USES};

/// A script that can be made at any size.
#[derive(Clone, Debug)]
pub struct Shape {
    language: Language,
    /// Two templates, which [`template::expand`] reads. Each gets half of the size.
    parts: [String; 2],
    /// How often either may repeat. Most lists are refused at 10,000 items.
    most_repeats: [usize; 2],
}

/// What one script took.
#[derive(Debug, Default)]
pub struct Trial {
    /// The error that it ended with, or nothing.
    pub outcome: String,
    /// Of compiling, and of linking if that refused it.
    pub compiling: Cost,
    /// Of linking, running and dropping it.
    pub running: Cost,
    /// Bytes that were not given back.
    pub leaked: i64,
}

/// Time, and the most bytes allocated at once.
#[derive(Debug, Default)]
#[allow(missing_docs)]
pub struct Cost {
    pub time: Duration,
    pub bytes: u64,
}

/// Every construct alone, each subject with each use, and every library function.
pub fn all() -> Vec<Shape> {
    const CAPS: [usize; 3] = [300, 9_000, usize::MAX];
    let mut shapes = Vec::new();
    let mut add = |language, first: &str, second: &str, most_repeats| {
        shapes.push(Shape { language, parts: [first.to_owned(), second.to_owned()], most_repeats });
    };
    for &(language, first, second) in ALONE {
        CAPS.into_iter().for_each(|cap| add(language, first, second, [cap; 2]));
        if !first.is_empty() {
            add(language, first, second, [9_000, usize::MAX]);
        }
    }
    for subject in SUBJECTS {
        for usage in USES {
            let usage = usage.replace('§', subject.value).replace('¶', subject.pattern);
            for caps in [[300, 4_000], [9_000, usize::MAX]] {
                add(Language::Ml, subject.setup, &usage, caps);
            }
        }
    }
    for call in library::calls() {
        add(Language::Ml, "", &call, [0; 2]);
    }
    shapes
}

fn cost<R>(action: impl FnOnce() -> R) -> (R, Cost, i64) {
    let start = Instant::now();
    let mut result = None;
    let used = measure(|| result = Some(action()));
    (
        result.expect("it has run"),
        Cost { time: start.elapsed(), bytes: used.bytes_max },
        used.bytes_current,
    )
}

impl Shape {
    /// A shape from one template, in which what is between `«` and `»` is repeated.
    pub fn new(language: Language, template: &str) -> Shape {
        Shape {
            language,
            parts: [String::new(), template.to_owned()],
            most_repeats: [usize::MAX; 2],
        }
    }

    /// The script, in at most `bytes` bytes if it can be that small.
    pub fn text(&self, bytes: usize) -> String {
        let first = template::expand(&self.parts[0], bytes / 2, self.most_repeats[0]);
        let second = template::expand(
            &self.parts[1],
            bytes.saturating_sub(first.len() + 1),
            self.most_repeats[1],
        );
        format!("{first}\n{second}")
    }

    /// Compiles the script at this size within `budget`, and runs it within `limits`.
    pub fn try_out(&self, bytes: usize, budget: &Budget, limits: &Limits) -> Trial {
        let text = self.text(bytes);
        let (script, mut compiling, _) =
            cost(|| Script::compile_within(budget, self.language, "shape", &text));
        let console = Console::new()
            .input(io::BufReader::new(io::repeat(b'1')))
            .output(io::sink())
            .error_output(io::sink());
        let host = Host::new().console(console).limits(limits.clone());
        let mut has_run = false;
        let (outcome, mut running, leaked) = cost(|| {
            match script.as_ref().map_err(Clone::clone).and_then(|script| script.link(&host)) {
                Ok(instance) => {
                    has_run = true;
                    instance.run().err().map(|error| format!("{:?}", error.kind()))
                }
                Err(rejection) => rejection
                    .diagnostics()
                    .first()
                    .map(|error| format!("{} {:.60}", error.code(), error.message())),
            }
        });
        // A refusal's cost follows the size of the source, which the script's limits do not govern.
        if !has_run {
            let refusing = std::mem::take(&mut running);
            compiling.time += refusing.time;
            compiling.bytes = compiling.bytes.max(refusing.bytes);
        }
        Trial { outcome: outcome.unwrap_or_default(), compiling, running, leaked }
    }
}
