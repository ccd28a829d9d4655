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

const ALL: [Language; 5] =
    [Language::Ml, Language::Course, Language::Poly, Language::Modules, Language::MyPl];

impl Language {
    /// The language that a file's extension implies, which is `Ml` for an unknown one.
    pub fn of_path(path: &std::path::Path) -> Language {
        let extension = path.extension().unwrap_or_default();
        let found =
            ALL.into_iter().find(|language| extension.eq_ignore_ascii_case(language.extension()));
        found.unwrap_or_default()
    }

    fn name(self) -> &'static str {
        match self {
            Language::Ml => "ml",
            Language::Course => "course",
            Language::Poly => "poly",
            Language::Modules => "modules",
            Language::MyPl => "mypl",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Language::Ml | Language::Course => "ml",
            Language::Modules => "mod",
            Language::Poly | Language::MyPl => self.name(),
        }
    }
}

impl FromStr for Language {
    type Err = String;

    fn from_str(name: &str) -> Result<Language, String> {
        let found = ALL.into_iter().find(|language| language.name() == name);
        found.ok_or_else(|| {
            format!("unknown language `{name}`: choose ml, course, poly, modules or mypl")
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
