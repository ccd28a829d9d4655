//! The part of the standard library that is written in `ml`, in the files beside this one.
//!
//! A file is a list of definitions that each start a line, after a blank one. Each stands alone:
//!
//! - `let name : type = …` is known to the checker by its type, and is compiled only where it is used;
//! - `module` and `module type` are checked when they are first named;
//! - `external name : type` has no body, as the compiler knows its value.
//!
//! One with a `(** comment *)` is public, and others name it in full. One without is private: it is in
//! scope in its own module. Those of `runtime.ml` and the `%` primitives are in `Runtime` for all.

use std::sync::LazyLock;

use microcaml_runtime::library;

use super::problem::Namespace;

macro_rules! files {
    ($($module:literal: $($file:literal)+,)*) => {
        &[$($(($module, include_str!(concat!($file, ".ml"))),)+)*]
    };
}

/// Each text with its module. One that several modules share is written in terms of their `t`.
const FILES: &[(&str, &str)] = files! {
    "": "stdlib" "channels" "format",
    "Array": "array",
    "Bool": "bool",
    "Buffer": "buffer",
    "Bytes": "bytes",
    "Char": "char",
    "Complex": "complex",
    "Either": "either",
    "Float": "float",
    "Float.Array": "float_array",
    "Float.ArrayLabels": "float_array_labels",
    "Fun": "fun",
    "Hashtbl": "hashtbl",
    "Int": "int",
    "Int32": "sized" "int32",
    "Int64": "sized" "word" "int64",
    "LargeFile": "large_file",
    "Lazy": "lazy",
    "List": "list",
    "Map": "map",
    "Nativeint": "sized" "word" "nativeint",
    "Option": "option",
    "Printexc": "printexc",
    "Printf": "printf",
    "Queue": "queue",
    "Random": "random",
    "Random.State": "random_state",
    "Result": "result",
    "Runtime": "runtime",
    "Scanf": "scanf",
    "Scanf.Scanning": "scanning",
    "Seq": "seq",
    "Set": "set",
    "Stack": "stack",
    "String": "string",
    "Sys": "sys",
    "Uchar": "uchar",
    "Unit": "unit",
};

/// A definition of the library.
#[derive(Debug)]
pub(crate) struct Written {
    /// Empty for one that is always in scope.
    pub(crate) module: &'static str,
    pub(crate) name: &'static str,
    pub(crate) namespace: Namespace,
    /// A value's type, or what comes between a module's name and its `=`.
    pub(crate) signature: &'static str,
    /// Empty if it is private.
    doc: &'static str,
    pub(crate) text: &'static str,
}

impl Written {
    pub(crate) fn all() -> &'static [Written] {
        static ALL: LazyLock<Vec<Written>> =
            LazyLock::new(|| FILES.iter().flat_map(|(module, text)| read(module, text)).collect());
        &ALL
    }

    pub(crate) fn named(module: &str, name: &str) -> &'static Written {
        let is_it = |own: &&Written| own.name == name && own.module == module;
        Written::all().iter().find(is_it).expect("the compiler names only what the library has")
    }

    pub(crate) fn is_public(&self) -> bool {
        !self.doc.is_empty()
    }

    /// Its documentation, on one line.
    pub(crate) fn doc(&self) -> String {
        Vec::from_iter(self.doc.split_whitespace()).join(" ")
    }

    pub(crate) fn is_external(&self) -> bool {
        self.text.starts_with("external")
    }

    pub(crate) fn path(&self) -> String {
        [self.module, if self.module.is_empty() { "" } else { "." }, self.name].concat()
    }
}

/// The definitions of one file.
fn read(module: &'static str, text: &'static str) -> Vec<Written> {
    let mut all = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let mut end = 0;
        let mut is_after_blank = false;
        for line in rest.split_inclusive('\n') {
            if is_after_blank && !line.starts_with([' ', '\r', '\n']) {
                break;
            }
            is_after_blank = line.len() <= 2;
            end += line.len();
        }
        let (definition, later) = rest.split_at(end);
        all.extend(parts(module, definition));
        rest = later;
    }
    all
}

/// `None` for a comment that stands alone.
fn parts(module: &'static str, mut text: &'static str) -> Option<Written> {
    let mut doc = "";
    if text.starts_with("(*") {
        let (comment, rest) = text.split_once("*)")?;
        doc = comment.strip_prefix("(**").unwrap_or_default().trim();
        text = rest.trim_start();
    }
    let keywords = [
        ("let rec ", Namespace::Value),
        ("let ", Namespace::Value),
        ("external ", Namespace::Value),
        ("module type ", Namespace::ModuleType),
        ("module ", Namespace::Module),
    ];
    let strip = |(keyword, namespace)| Some((text.strip_prefix(keyword)?, namespace));
    let (rest, namespace) = keywords.into_iter().find_map(strip)?;
    let (name, rest) = rest.split_once(' ')?;
    let end = if namespace == Namespace::Module { rest.find("= struct") } else { rest.find('=') };
    let signature = rest[..end.unwrap_or(rest.len())].trim_start_matches(':').trim();
    Some(Written { module, name, namespace, signature, doc, text: text.trim_end() })
}

/// Something of the library that a script can name, for its manual and its tests.
#[derive(Clone, Debug)]
pub struct LibraryItem {
    /// Its modules, with dots between them.
    pub module: &'static str,
    /// Its own name.
    pub name: &'static str,
    /// What it is.
    pub kind: LibraryKind,
    /// Its description.
    pub doc: String,
}

/// What a [`LibraryItem`] is.
#[derive(Clone, Debug)]
pub enum LibraryKind {
    /// A value of this type, which may name the types of its module without their prefix.
    Value(&'static str),
    /// A module that is checked as a whole, with its signature.
    Module(&'static str),
    /// A functor, with its parameter and its result.
    Functor(&'static str),
    /// A signature, with its whole definition.
    Signature(&'static str),
}

/// All the library's values, functors and signatures, whether they are written in Rust or in `ml`.
pub fn library_items() -> Vec<LibraryItem> {
    let primitives = library::public().flat_map(|primitive| {
        primitive.names.iter().map(move |path| {
            let (module, name) = split(path);
            let is_first = *path == primitive.name();
            let doc = if is_first {
                primitive.doc.trim().to_owned()
            } else {
                format!("The same as `{}`.", primitive.name())
            };
            LibraryItem { module, name, kind: LibraryKind::Value(primitive.signature), doc }
        })
    });
    let written = Written::all().iter().filter(|own| own.is_public()).map(|own| {
        let kind = match own.namespace {
            Namespace::Module if own.signature.starts_with("sig") => {
                LibraryKind::Module(own.signature)
            }
            Namespace::Module => LibraryKind::Functor(own.signature),
            Namespace::ModuleType => LibraryKind::Signature(own.text),
            _ => LibraryKind::Value(own.signature),
        };
        LibraryItem { module: own.module, name: own.name, kind, doc: own.doc() }
    });
    primitives.chain(written).collect()
}

/// The modules of `path`, and its last name, which may be an operator with a point in it.
pub(crate) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('.').filter(|_| path.starts_with(char::is_uppercase)).unwrap_or(("", path))
}
