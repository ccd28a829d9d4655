//! Reading programs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use microcaml_compiler::source::Source;
use microcaml_compiler::{Language, ModuleFiles};

use crate::arguments::Program;
use crate::output::{Output, Stop};

impl Program {
    pub(crate) fn language(&self, chosen: Option<Language>) -> Language {
        chosen.or(self.file.as_deref().map(Language::of_path)).unwrap_or_default()
    }

    pub(crate) fn read(&self, output: &Output) -> Result<Source, Stop> {
        match &self.file {
            Some(path) => read_file(path, output),
            None => Ok(Source::new("<text>", self.text.as_deref().unwrap_or_default())),
        }
    }
}

pub(crate) fn read_file(path: &Path, output: &Output) -> Result<Source, Stop> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.to_string_lossy() };
    let reader: io::Result<Box<dyn Read>> = if is_stdin {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    Source::read(&name, reader)
        .map_err(|reason| output.misuse(format!("cannot read `{name}`: {reason}")))
}

/// The modules of a program are beside its file, or without one in the working directory.
pub(crate) fn modules_of(source: &Source) -> ModuleFiles {
    ModuleFiles::beside(Path::new(source.name()), Path::new(""))
}
