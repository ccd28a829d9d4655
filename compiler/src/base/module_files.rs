//! Where the file of a module is looked for, when a script names one that it does not define.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::meter;
use super::source::Source;

/// For asking the system whether a file exists.
const WORK_PER_LOOK: usize = 1_000;

/// The texts and folders in which modules are found, in that order. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct ModuleFiles {
    given: BTreeMap<String, Source>,
    folders: Vec<Folder>,
    /// What an editor has for some files, in place of what is stored. Each is named by its path.
    unsaved: Vec<Arc<Source>>,
    /// What the folders' paths are relative to. Messages leave it out.
    root: PathBuf,
}

#[derive(Clone, Debug)]
struct Folder {
    path: PathBuf,
    /// Whether a link that leads out of it is refused.
    is_sealed: bool,
}

impl ModuleFiles {
    /// The files beside `file`, whose path is relative to `root`.
    pub fn beside(file: &Path, root: &Path) -> ModuleFiles {
        let path = file.parent().unwrap_or(Path::new("")).to_owned();
        let folders = vec![Folder { path, is_sealed: false }];
        ModuleFiles { folders, root: root.to_owned(), ..ModuleFiles::default() }
    }

    /// Takes `source` for the file whose path is its name.
    pub fn add_unsaved(&mut self, source: Arc<Source>) {
        self.unsaved.push(source);
    }

    /// Makes `source` the module `name`.
    pub fn add_module(&mut self, name: &str, source: Source) {
        let mut name = name.to_owned();
        name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        self.given.insert(name, source);
    }

    /// Adds the files in `path`, and none outside it.
    pub fn add_sealed_folder(&mut self, path: PathBuf) {
        self.folders.push(Folder { path, is_sealed: true });
    }

    pub(crate) fn is_given(&self, module: &str) -> bool {
        self.given.contains_key(module)
    }

    /// The text of `module`, if it has one, or why that cannot be read.
    pub(crate) fn find(&self, module: &str) -> Result<Option<Source>, String> {
        if let Some(source) = self.given.get(module) {
            return Ok(Some(source.clone()));
        }
        for folder in &self.folders {
            for name in [file_name(module), format!("{module}.ml")] {
                let shown = folder.path.join(name);
                let path = self.root.join(&shown);
                if let Some(source) = self.unsaved.iter().rfind(|own| Path::new(own.name()) == path)
                {
                    return Ok(Some(Source::clone(source)));
                }
                if meter::spend(WORK_PER_LOOK) && path.is_file() {
                    let shown = shown.to_string_lossy();
                    let source = self.read(folder, &path, &shown);
                    return source.map(Some).map_err(|why| format!("cannot read `{shown}`: {why}"));
                }
            }
        }
        Ok(None)
    }

    fn read(&self, folder: &Folder, path: &Path, name: &str) -> Result<Source, String> {
        let is_inside = || {
            let folder = self.root.join(&folder.path).join(".").canonicalize().ok()?;
            Some(path.canonicalize().ok()?.starts_with(folder))
        };
        if folder.is_sealed && is_inside() != Some(true) {
            return Err("it is a link to a file outside the directory".to_owned());
        }
        Source::read(name, File::open(path))
    }

    /// The modules that its folders' files are, but for the file `own`.
    #[cfg(feature = "ide")]
    pub(crate) fn names_except(&self, own: &str) -> std::collections::BTreeSet<String> {
        let folders =
            self.folders.iter().flat_map(|folder| self.root.join(&folder.path).read_dir());
        let paths = folders.flatten().flatten().map(|entry| entry.path());
        let module = |path: PathBuf| {
            let mut name = path.file_name()?.to_str()?.strip_suffix(".ml")?.to_owned();
            name.get_mut(..1)?.make_ascii_uppercase();
            let is_name = name.starts_with(char::is_uppercase)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
            (is_name && path != Path::new(own)).then_some(name)
        };
        paths.take_while(|_| meter::spend(WORK_PER_LOOK)).filter_map(module).collect()
    }

    /// Says where `module` was looked for, if anywhere.
    pub(crate) fn searched_for(&self, module: &str) -> Option<String> {
        let paths = self.folders.iter().map(|folder| folder.path.join(file_name(module)));
        let paths: Vec<String> = paths.map(|path| format!("`{}`", path.display())).collect();
        (!paths.is_empty()).then(|| format!("there is no file {}", paths.join(" or ")))
    }
}

fn file_name(module: &str) -> String {
    let mut characters = module.chars();
    let first = characters.next().into_iter().flat_map(char::to_lowercase);
    first.chain(characters).chain(".ml".chars()).collect()
}
