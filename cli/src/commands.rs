//! `run`, `check`, `explain` and `unify`.

use std::path::Path;

use microcaml_compiler::diagnostic::{Code, Diagnostic};
use microcaml_compiler::source::Source;
use microcaml_compiler::{
    Checked, Compiler, DeclarationId, Detail, Diagnostics, Language, Node, Target, explain,
};
use microcaml_runtime::{ErrorKind, unwind};

use crate::arguments::Program;
use crate::input::{modules_of, read_file};
use crate::machine::Machine;
use crate::output::{Output, Stop};

/// Checks a source, and reports its errors or warnings.
pub(crate) fn accept(
    compiler: &mut Compiler,
    source: Source,
    environment: Option<Source>,
    output: &Output,
) -> Result<Checked, Stop> {
    compiler.find_modules_in(modules_of(&source));
    let checked = match environment {
        Some(environment) => compiler.check_linked(source, environment),
        None => compiler.check(source),
    };
    report(checked, compiler, output)
}

fn report(
    checked: Result<Checked, Diagnostics>,
    compiler: &Compiler,
    output: &Output,
) -> Result<Checked, Stop> {
    let checked = checked.map_err(|errors| output.reject(&errors, compiler.sources()))?;
    output.report(&checked.warnings, compiler.sources());
    Ok(checked)
}

pub(crate) fn read_host(
    path: Option<&Path>,
    language: Language,
    output: &Output,
) -> Result<Option<Source>, Stop> {
    if path.is_some() && language != Language::Ml {
        return Err(output.misuse("`--host` is only for the `ml` language"));
    }
    path.map(|path| read_file(path, output)).transpose()
}

pub(crate) fn declare_host(
    compiler: &mut Compiler,
    host: Option<Source>,
    output: &Output,
) -> Result<(), Stop> {
    let declared = host.map_or(Ok(()), |host| compiler.declare_host(host));
    declared.map_err(|errors| output.reject(&errors, compiler.sources()))
}

fn load(
    program: &Program,
    link: Option<&Path>,
    host: Option<&Path>,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(Machine, Checked), Stop> {
    let mut machine = Machine::new(program.language(chosen), Target::Evaluator);
    if link.is_some() && machine.compiler.language() != Language::Modules {
        return Err(output.misuse("`--link` is only for the `modules` language"));
    }
    let host = read_host(host, machine.compiler.language(), output)?;
    declare_host(&mut machine.compiler, host, output)?;
    let source = program.read(output)?;
    let environment = link.map(|path| read_file(path, output)).transpose()?;
    accept(&mut machine.compiler, source, environment, output).map(|checked| (machine, checked))
}

pub(crate) fn check(
    program: &Program,
    link: Option<&Path>,
    host: Option<&Path>,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(), Stop> {
    let (mut machine, checked) = load(program, link, host, chosen, output)?;
    let lines = machine.compiler.signature(&checked);
    checked.within_budget().map_err(|errors| output.reject(&errors, machine.compiler.sources()))?;
    output.lines(&lines)
}

pub(crate) fn run(
    program: &Program,
    link: Option<&Path>,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(), Stop> {
    let (mut machine, checked) = load(program, link, None, chosen, output)?;
    let value = machine.run(&checked, output)?.map_err(|unwind| {
        let exception =
            unwind::exception(&unwind).map(|exception| machine.compiler.show_exception(&exception));
        let error = machine.session.error(unwind);
        // Here the exception's type is known, so its arguments can be shown in full.
        let is_described =
            error.kind() == ErrorKind::Exception && error.message().starts_with("uncaught");
        match exception.filter(|_| is_described) {
            Some(exception) => {
                machine.fail(&error.reworded(format!("uncaught exception {exception}")), output)
            }
            None => machine.fail(&error, output),
        }
    })?;
    let compiler = &mut machine.compiler;
    let is_unit = checked
        .interface
        .result
        .is_some_and(|ty| matches!(compiler.types().view(ty), Node::Named(DeclarationId::UNIT, _)));
    output
        .lines(compiler.result_line(&checked, &value, Detail::Full).filter(|_| !is_unit).as_slice())
}

pub(crate) fn explain(
    program: &Program,
    is_html: bool,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(), Stop> {
    let source = program.read(output)?;
    explain_source(&mut Compiler::new(program.language(chosen)), source, is_html, output)
}

pub(crate) fn explain_source(
    compiler: &mut Compiler,
    source: Source,
    is_html: bool,
    output: &Output,
) -> Result<(), Stop> {
    compiler.find_modules_in(modules_of(&source));
    let (explanation, checked) = compiler.explain(source);
    let sources = compiler.sources();
    let errors = checked.as_ref().err().map_or(&[][..], Vec::as_slice);
    if let Some(explanation) = explanation {
        output.line(
            if is_html {
                explanation.to_html(sources, errors)
            } else {
                explanation.to_text(sources.main())
            }
            .trim_end(),
        )?;
    }
    report(checked, compiler, output).map(drop)
}

pub(crate) fn unify(first: &str, second: &str, output: &Output) -> Result<(), Stop> {
    let unification =
        explain::unify::unify(first, second).map_err(|error| output.misuse(error.to_string()))?;
    output.line(&unification)?;
    unification.unifier().map(drop).map_err(|reason| {
        output.report_as_json(&Diagnostic::new(Code::Use, format!("no unifier: {reason}")));
        Stop::Rejected
    })
}
