//! A user's crate that holds the scripts of the other tests, the examples and the README's.

use std::fs;
use std::path::{Path, PathBuf};

pub struct Project {
    pub root: PathBuf,
    /// The files that should show nothing.
    pub correct: Vec<PathBuf>,
    /// The files with a wrong script, each with what rustc prints for it.
    pub wrong: Vec<(PathBuf, String)>,
}

fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    files.sort();
    files
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

impl Project {
    /// Each file is a module of one library, which keeps the analysis short.
    pub fn write() -> Project {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap();
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor");
        let mut project = Project { root, correct: Vec::new(), wrong: Vec::new() };
        let _ = fs::remove_dir_all(project.root.join("src"));
        let read = |path: &Path| fs::read_to_string(checkout.join(path)).unwrap();
        project.put(
            "Cargo.toml",
            format!(
                "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\n\
                 microcaml = {{ path = {checkout:?}, features = ['async', 'serde'] }}\n\
                 anyhow = '1'\nserde_json = '1'\nserde = {{ version = '1', features = ['derive'] }}\n\
                 tokio = {{ version = '1', features = ['fs', 'io-std', 'io-util', 'macros', 'rt-multi-thread', 'sync', 'time'] }}\n\
                 microcaml-unplaced = {{ path = {:?} }}\n",
                checkout.join("tests/unplaced")
            ),
        );
        project.put("Cargo.lock", read(Path::new("Cargo.lock")));
        let mut pending = Vec::from(["examples/scripts", "tests/macros/files"].map(PathBuf::from));
        while let Some(path) = pending.pop() {
            match fs::read_dir(checkout.join(&path)) {
                Ok(entries) => {
                    pending.extend(entries.map(|own| path.join(own.unwrap().file_name())))
                }
                Err(_) => drop(project.put(&path, fs::read(checkout.join(&path)).unwrap())),
            }
        }

        let mut library = read(Path::new("tests/macros/main.rs"));
        for path in files_in(&checkout.join("tests/macros"), "rs") {
            let file = project.put(format!("src/{}.rs", stem(&path)), read(&path));
            // That file is about what only rustc's source can tell.
            project.correct.extend((!["main", "source"].contains(&stem(&path))).then_some(file));
        }
        fs::remove_file(project.root.join("src/main.rs")).unwrap();
        let mut add = |project: &Project, name: String, text: String| {
            library += &format!("mod {name};\n");
            project.put(format!("src/{name}.rs"), text)
        };
        for path in files_in(&checkout.join("examples"), "rs") {
            project.correct.push(add(&project, format!("example_{}", stem(&path)), read(&path)));
        }
        let readme = read(Path::new("README.md"));
        let example = readme.split("```").find_map(|block| block.strip_prefix("rust\n")).unwrap();
        project.correct.push(add(
            &project,
            "readme".to_owned(),
            format!("fn main() {{\n{example}}}"),
        ));
        for path in files_in(&checkout.join("tests/conformance"), "ml") {
            if !stem(&path).ends_with("_text") {
                let text =
                    format!("fn main() {{ let _ = microcaml::microcaml! {{\n{}}}; }}", read(&path));
                project.correct.push(add(&project, format!("conformance_{}", stem(&path)), text));
            }
        }
        // The mistakes in `host` are found by rustc's trait checks, which the editor does not make.
        for folder in ["syntax", "typing", "languages"] {
            for path in files_in(&checkout.join("tests/ui").join(folder), "rs") {
                let file = add(&project, format!("{folder}_{}", stem(&path)), read(&path));
                project.wrong.push((file, read(&path.with_extension("stderr"))));
            }
        }
        add(&project, "around".to_owned(), include_str!("around.rs").to_owned());
        project.put("src/lib.rs", library);
        project
    }

    fn put(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}
