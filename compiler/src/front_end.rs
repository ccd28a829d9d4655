//! The one face that the pipeline sees of each front end.

use std::collections::BTreeMap;
use std::sync::Arc;

use microcaml_runtime::{Session, Value};

use crate::base::diagnostic::{Diagnostic, MOST_SHOWN};
use crate::base::host::HostProblem;
use crate::base::source::{Source, Sources};
use crate::base::{Language, ModuleFiles, meter};
use crate::explain::Explanation;
use crate::ir::{Linkage, Lowered};
use crate::lexer::token::is_keyword;
use crate::ml::check::context::{Context, Requirement};
use crate::ml::exports::{Entry, Exported};
use crate::ml::host::lending::Loan;
use crate::ml::host::{self, Outline};
use crate::ml::lower::Homes;
use crate::toplevel::{self, Detail, Listing};
use crate::types::{Type, predefined};
use crate::{calculi, ml, mypl};

/// What earlier programs have defined, for the next to use.
pub(crate) struct Definitions {
    pub(crate) sources: Sources,
    pub(crate) files: ModuleFiles,
    /// Holds the types that cross to Rust, too, whatever the language.
    pub(crate) ml: Context,
    pub(crate) calculi: calculi::Phrases,
    homes: Homes,
    pub(crate) linkage: Linkage,
}

/// What a host must know of a program.
#[derive(Default)]
pub struct Interface {
    /// What it needs from the host, in the order of `main`'s parameters.
    pub requirements: Vec<Requirement>,
    /// The type of the expression that it ends with.
    pub result: Option<Type>,
}

/// A well-typed program of any language.
pub(crate) trait Program {
    fn interface(&self, definitions: &mut Definitions) -> Interface;

    fn exports(&self, _: &Definitions) -> Vec<Exported> {
        Vec::new()
    }

    fn outline(&self) -> Outline {
        Outline::default()
    }

    fn compared_variables(&self, _: &mut Definitions) -> Vec<Type> {
        Vec::new()
    }

    fn lend_arrays(&mut self, _: &mut Definitions) -> BTreeMap<usize, Loan> {
        BTreeMap::new()
    }

    /// An error for each thing that it needs from outside, for where there is nothing.
    fn unmet_requirements(&self, _: &Definitions) -> Vec<Diagnostic> {
        Vec::new()
    }

    fn lower(
        &self,
        definitions: &mut Definitions,
        entries: &[Entry],
    ) -> Result<Lowered, Diagnostic>;

    /// A line for each thing that it needs, defines or computes.
    fn signature(&self, definitions: &mut Definitions) -> Vec<String>;

    /// A line for each thing that it has defined by running in a session.
    fn answers(&self, _: &mut Definitions, _: &Session) -> Vec<String> {
        Vec::new()
    }

    /// The type of the expression that it ends with.
    fn show_result_type(&self, _: &mut Definitions) -> Option<String> {
        None
    }

    /// The value of that expression.
    fn show_result(&self, _: &mut Definitions, _: &Value, _: Detail) -> Option<String> {
        None
    }
}

/// A program with its warnings.
type Accepted = (Box<dyn Program>, Vec<Diagnostic>);

impl Definitions {
    pub(crate) fn new(language: Language) -> Definitions {
        let ml = Context::new(language);
        Definitions {
            sources: Sources::default(),
            files: ModuleFiles::default(),
            ml,
            calculi: Vec::new(),
            homes: Homes::default(),
            linkage: Linkage::default(),
        }
    }

    /// Hands `source` to its front end. Only the module calculi take an `environment`.
    pub(crate) fn check(
        &mut self,
        source: &Arc<Source>,
        environment: Option<&Source>,
        explanation: Option<&mut Explanation>,
    ) -> Result<Accepted, Vec<Diagnostic>> {
        fn boxed((program, warnings): (impl Program + 'static, Vec<Diagnostic>)) -> Accepted {
            (Box::new(program), warnings)
        }
        match self.ml.language {
            Language::Ml | Language::Course | Language::Poly => {
                ml::check(&mut self.ml, source, &mut self.sources, &self.files, explanation)
                    .map(boxed)
            }
            Language::Modules => {
                calculi::check(&mut self.calculi, source, environment, explanation)
                    .map(|program| boxed((program, Vec::new())))
            }
            Language::MyPl => mypl::check(source, explanation).map(boxed),
        }
    }
}

/// Whether a host can give a type this name: it is no keyword, and hides no type of the library.
pub fn is_type_name_free(name: &str) -> bool {
    !is_keyword(name, Language::Ml) && predefined::ALL.iter().all(|ty| ty.path != name)
}

/// Whether `text` is the start of a phrase that more input could complete.
pub fn is_unfinished(text: &str, language: Language) -> bool {
    meter::begin(text.len());
    let source = Source::new("", text);
    let error = crate::base::bounds::deep(|| match language {
        Language::Modules => calculi::parse(&source, None).err(),
        _ => ml::syntax::parse(&source, language, None).err(),
    });
    error.is_some_and(|error| error.is_unfinished)
}

impl Program for ml::Program {
    fn interface(&self, _: &mut Definitions) -> Interface {
        Interface { requirements: self.typing.requirements.clone(), result: self.result_type() }
    }

    fn exports(&self, definitions: &Definitions) -> Vec<Exported> {
        ml::exports::exports(&definitions.ml, &self.typing.declared)
    }

    fn outline(&self) -> Outline {
        Outline::of(&self.tree, &self.typing)
    }

    fn compared_variables(&self, definitions: &mut Definitions) -> Vec<Type> {
        Vec::from_iter(host::compared_variables(&self.tree, &self.typing, &mut definitions.ml))
    }

    fn lend_arrays(&mut self, definitions: &mut Definitions) -> BTreeMap<usize, Loan> {
        self.lending = host::lending::find(&self.tree, &self.typing, &mut definitions.ml.types);
        BTreeMap::from_iter(self.lending.loans.clone())
    }

    fn unmet_requirements(&self, definitions: &Definitions) -> Vec<Diagnostic> {
        let absent = |Requirement { path, ty, .. }: &Requirement| {
            let ty = toplevel::type_text(&definitions.ml, *ty);
            HostProblem::Absent { path: path.to_string(), ty }.at(path.span())
        };
        self.typing.requirements.iter().take(MOST_SHOWN + 1).map(absent).collect()
    }

    fn lower(
        &self,
        definitions: &mut Definitions,
        entries: &[Entry],
    ) -> Result<Lowered, Diagnostic> {
        let Definitions { ml: context, sources, homes, linkage, .. } = definitions;
        ml::lower::lower(self, sources, context, homes, linkage, entries)
    }

    fn signature(&self, definitions: &mut Definitions) -> Vec<String> {
        Listing::new(&mut definitions.ml).signature(&self.typing)
    }

    fn answers(&self, definitions: &mut Definitions, session: &Session) -> Vec<String> {
        let value_of = |binding| definitions.homes.value_of(binding, session);
        Listing::new(&mut definitions.ml).answers(&self.typing.declared, value_of)
    }

    fn show_result_type(&self, definitions: &mut Definitions) -> Option<String> {
        Some(Listing::new(&mut definitions.ml).scheme(self.result_type()?))
    }

    fn show_result(
        &self,
        definitions: &mut Definitions,
        value: &Value,
        detail: Detail,
    ) -> Option<String> {
        Some(toplevel::show_value(&mut definitions.ml, value, self.result_type()?, detail))
    }
}

impl Program for calculi::Program {
    fn interface(&self, definitions: &mut Definitions) -> Interface {
        Interface { result: self.result_type(&mut definitions.ml.types), ..Interface::default() }
    }

    fn unmet_requirements(&self, _: &Definitions) -> Vec<Diagnostic> {
        self.unlinked_names()
    }

    fn lower(&self, definitions: &mut Definitions, _: &[Entry]) -> Result<Lowered, Diagnostic> {
        calculi::lower(self, &mut definitions.linkage)
    }

    fn signature(&self, _: &mut Definitions) -> Vec<String> {
        self.signature_lines()
    }

    fn answers(&self, _: &mut Definitions, _: &Session) -> Vec<String> {
        self.definition_lines()
    }

    fn show_result_type(&self, _: &mut Definitions) -> Option<String> {
        self.result_text()
    }

    fn show_result(&self, _: &mut Definitions, value: &Value, _: Detail) -> Option<String> {
        self.value_text(value)
    }
}

impl Program for mypl::Program {
    fn interface(&self, _: &mut Definitions) -> Interface {
        Interface::default()
    }

    fn lower(&self, definitions: &mut Definitions, _: &[Entry]) -> Result<Lowered, Diagnostic> {
        Ok(Lowered {
            accesses: self.console_uses.clone(),
            ..mypl::lower(self, &mut definitions.linkage)?
        })
    }

    fn signature(&self, _: &mut Definitions) -> Vec<String> {
        self.signature_lines()
    }
}
