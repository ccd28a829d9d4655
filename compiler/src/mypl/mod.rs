//! MyPL: an imperative language with declared types, checked by its 27 numbered rules.

mod built_in;
mod check;
mod check_expr;
mod lower;
mod parser;
mod precedence;
mod problem;
#[cfg(feature = "ide")]
mod survey;
mod tree;

pub(crate) use lower::lower;
#[cfg(feature = "ide")]
pub(crate) use survey::{diagnose, survey};
pub(crate) use tree::Program;

use crate::base::diagnostic::{Diagnostic, first_few};
use crate::base::source::Source;
use crate::explain::Explanation;
use crate::lexer::cursor::metered;
use crate::lexer::damage::Damage;

/// A well-typed program with its warnings, or its errors.
pub(crate) fn check(
    source: &Source,
    trace: Option<&mut Explanation>,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let mut damage = Damage::default();
    let program = metered(source, || parser::parse(source, &mut damage));
    let mut program = damage.judge(program)?;
    let warnings = check::check(&mut program, source.span(), trace).map_err(first_few)?;
    Ok((program, first_few(warnings)))
}
