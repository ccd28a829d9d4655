//! Compiling a script that has several files, or whose host is known.

use std::path::PathBuf;
use std::sync::Arc;

use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, ModuleFiles, meter};

use super::{Budget, Host, Language, Rejection, Script, script};

/// Compiles scripts that use other files as modules. It is `Send + Sync`, and reads the files anew
/// for each script.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    language: Language,
    budget: Budget,
    files: ModuleFiles,
    /// The interface of the host, if that is known.
    host: Option<Source>,
}

impl Loader {
    /// A loader for `ml` that finds no module.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Infers scripts against what `host` offers. A wrong call is then blamed on its argument, and the
    /// host's enums and opaque types need no declaration. A script is still linked afterwards, with
    /// this host or one like it.
    pub fn host(self, host: &Host<'_>) -> Loader {
        Loader { host: Some(Source::new("<host>", &host.interface())), ..self }
    }

    /// Makes `text` the module `name`. `file` is what its errors call it.
    pub fn module(mut self, name: &str, file: &str, text: impl AsRef<str>) -> Loader {
        self.files.add_module(name, Source::new(file, text.as_ref()));
        self
    }

    /// Finds a module such as `Util` in the file `util.ml` of this directory. A script cannot name
    /// a file outside it, through a link either. Directories are searched in the order given.
    pub fn directory(mut self, path: impl Into<PathBuf>) -> Loader {
        self.files.add_sealed_folder(path.into());
        self
    }

    /// Reads another language. Only `ml` has modules in files.
    pub fn language(self, language: Language) -> Loader {
        Loader { language, ..self }
    }

    /// Lowers what compiling a script and its modules may take, or lets it be interrupted.
    pub fn budget(self, budget: Budget) -> Loader {
        Loader { budget, ..self }
    }

    /// Compiles `text` with the modules that it needs. `name` is what its errors call the file.
    pub fn compile(&self, name: &str, text: impl AsRef<str>) -> Result<Script, Rejection> {
        meter::run(&self.budget, || {
            let mut compiler = Compiler::new(self.language);
            compiler.find_modules_in(self.files.clone());
            let host = self.host.clone().filter(|_| self.language == Language::Ml);
            let compiled = host
                .map_or(Ok(()), |interface| compiler.declare_host(interface))
                .and_then(|()| compiler.check(Source::new(name, text.as_ref())))
                .and_then(|checked| script::compile(&mut compiler, &checked));
            compiled
                .map(|compiled| Script { compiled: Arc::new(compiled) })
                .map_err(|errors| Rejection::new(&errors, compiler.sources()))
        })
    }
}
