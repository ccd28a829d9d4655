//! The five languages.

use std::fmt;
use std::str::FromStr;

/// A language that microcaml reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A subset of OCaml, with structural records.
    #[default]
    Ml,
    /// MicroCaml as courses teach it.
    Course,
    /// Poly, the small Hindley-Milner language.
    Poly,
    /// The module calculi.
    Modules,
    /// MyPL.
    MyPl,
}

const LANGUAGES: [(Language, &str, &str); 5] = [
    (Language::Ml, "ml", "ml"),
    (Language::Course, "course", "ml"),
    (Language::Poly, "poly", "poly"),
    (Language::Modules, "modules", "mod"),
    (Language::MyPl, "mypl", "mypl"),
];

impl Language {
    /// The language that a file's extension implies, which is `Ml` for an unknown one.
    pub fn of_path(path: &std::path::Path) -> Language {
        let extension = path.extension().unwrap_or_default();
        let found = LANGUAGES.iter().find(|entry| extension.eq_ignore_ascii_case(entry.2));
        found.map_or(Language::Ml, |entry| entry.0)
    }
}

impl FromStr for Language {
    type Err = String;

    fn from_str(name: &str) -> Result<Language, String> {
        let found = LANGUAGES.iter().find(|entry| entry.1 == name).map(|entry| entry.0);
        found.ok_or_else(|| {
            format!("unknown language `{name}`: choose ml, course, poly, modules or mypl")
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(LANGUAGES[*self as usize].1)
    }
}
