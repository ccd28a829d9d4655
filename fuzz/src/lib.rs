//! What the fuzz targets do with their input. Any panic, abort or hang is a finding.

use std::io;

use microcaml::engine::{Budget, Host, Language, Script};
use microcaml::{Console, Limits};
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, encoding, meter};

/// Decodes, parses, checks and explains `bytes`, then runs them if they are a program.
pub fn exercise(language: Language, bytes: &[u8]) {
    let Ok((text, _)) = encoding::decode(bytes) else { return };
    meter::run(&Budget::new(), || {
        let mut compiler = Compiler::new(language);
        let (explanation, checked) = compiler.explain(Source::new("input", &text));
        explanation.map(|explanation| explanation.to_text(compiler.sources().main()));
        checked.map(|checked| compiler.signature(&checked)).ok();
    });
    let console = Console::new().input(io::empty()).output(io::sink()).error_output(io::sink());
    let host = Host::new().console(console).limits(Limits::new().steps(20_000).memory(1 << 24));
    let linked = Script::compile_as(language, "input", &text).and_then(|script| script.link(&host));
    let outcome = match linked {
        Ok(instance) => format!("{:?}", instance.run()),
        Err(rejection) => rejection.to_string(),
    };
    assert!(!outcome.is_empty());
}
