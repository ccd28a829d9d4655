//! `fix`: shows the best repair of one error after another, and writes the file if told to.

use std::io::{self, Write};
use std::path::Path;

use microcaml_compiler::diagnostic::{Diagnostic, MOST_SHOWN, counted};
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Language};

use crate::arguments::Program;
use crate::commands::{declare_host, read_host};
use crate::input::modules_of;
use crate::output::{Output, Stop};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Show,
    Write,
}

pub(crate) fn fix(
    program: &Program,
    host: Option<&Path>,
    mode: Mode,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(), Stop> {
    let path = program.file.as_deref().filter(|path| *path != Path::new("-"));
    if mode == Mode::Write && path.is_none() {
        return Err(output.misuse("`--write` needs a file"));
    }
    let original = program.read(output)?;
    let language = program.language(chosen);
    let host = read_host(host, language, output)?;
    let mut source = original.clone();
    let mut repairs = 0;
    let errors_left = loop {
        let mut compiler = Compiler::new(language);
        declare_host(&mut compiler, host.clone(), output)?;
        compiler.find_modules_in(modules_of(&source));
        let errors = compiler.check(source.clone()).err().unwrap_or_default();
        let checked = compiler.sources().main();
        let is_repairable = |error: &&Diagnostic| {
            error.fixes.first().is_some_and(|fix| checked.span().contains(fix.span()))
        };
        let Some(error) = errors.iter().find(is_repairable).filter(|_| repairs < MOST_SHOWN) else {
            output.report(&errors, compiler.sources());
            break errors.len();
        };
        let best = Diagnostic { fixes: error.fixes[..1].to_vec(), ..error.clone() };
        source = source.rewritten(&best.fixes[0].apply(checked.text(), checked.span().start));
        output.report(&[best], compiler.sources());
        repairs += 1;
    };
    if let Some(path) = path.filter(|_| mode == Mode::Write && repairs > 0) {
        replace(path, &original, &source).map_err(|reason| {
            output.misuse(format!("cannot write `{}`: {reason}", source.name()))
        })?;
    }
    output.line(summary(repairs, errors_left, mode, path))?;
    let is_sound = errors_left == 0 && (repairs == 0 || mode == Mode::Write);
    if is_sound { Ok(()) } else { Err(Stop::Rejected) }
}

fn summary(repairs: usize, errors_left: usize, mode: Mode, path: Option<&Path>) -> String {
    let made = counted(repairs, "repair");
    let left = match errors_left {
        0 => "no error".to_owned(),
        _ => counted(errors_left, "error"),
    };
    match (repairs, mode, path) {
        (0, ..) if errors_left == 0 => "nothing to repair".to_owned(),
        (0, ..) => format!("found no repair to make for {left}"),
        (_, Mode::Write, Some(path)) => {
            format!("wrote {made} to {}, which leaves {left}", path.display())
        }
        (.., Some(_)) => format!("{made} would leave {left}; add `--write` to change the file"),
        (.., None) => format!("{made} would leave {left}"),
    }
}

/// Puts `repaired` in the file at `path`, in its own encoding. A failure leaves the file as it was.
fn replace(path: &Path, original: &Source, repaired: &Source) -> io::Result<()> {
    let bytes_of = |source: &Source| {
        let bytes = source.encoding().and_then(|encoding| encoding.encode(source.text()));
        bytes.ok_or_else(|| io::Error::other("its encoding cannot hold the repair"))
    };
    // A link is followed, so that it stays a link.
    let path = path.canonicalize()?;
    let metadata = path.metadata()?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        return Err(io::Error::other("it is not a file that can be changed"));
    }
    if std::fs::read(&path)? != bytes_of(original)? {
        return Err(io::Error::other("it has changed since it was read"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(&bytes_of(repaired)?)?;
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
