//! The whole pipeline, for every language.

use std::sync::Arc;

use microcaml_runtime::library::Primitive;

use crate::base::Language;
use crate::base::bounds::deep;
use crate::base::diagnostic::{self, Diagnostic, Fault};
use crate::base::source::{Source, Sources, Span};
use crate::explain::Explanation;
use crate::ml::check::context::{BindingId, Checkpoint, Context, Declared, Requirement};
use crate::ml::check::trace::Trace;
use crate::ml::check::{self, Resolution, Typing};
use crate::ml::lower::{self, Linkage, Lowered};
use crate::ml::matching::coverage;
use crate::ml::problem::Problem;
use crate::ml::syntax;
use crate::ml::syntax::tree::{ExprId, Name, Tree};
use crate::types::{Type, Types};
use crate::{calculi, mypl};

/// Why a program was rejected.
pub type Diagnostics = Vec<Diagnostic>;

/// Checks and lowers programs. Each sees the definitions of those before it, as in a REPL.
pub struct Compiler {
    pub(crate) context: Context,
    pub(crate) linkage: Linkage,
    pub(crate) sources: Sources,
    /// The definitions so far, in the `modules` language.
    pub(crate) definitions: calculi::Phrases,
}

/// A well-typed program.
pub struct Checked {
    /// Its text.
    pub source: Arc<Source>,
    /// What deserves a look all the same.
    pub warnings: Vec<Diagnostic>,
    pub(crate) front: Front,
}

pub(crate) enum Front {
    Ml(Tree, Typing),
    Modules(calculi::Checked),
    MyPl(mypl::Program),
}

/// A top-level value that a host can reach.
#[derive(Clone, Debug)]
pub struct Exported {
    /// The modules around it, outermost first.
    pub modules: Vec<Name>,
    /// Its name.
    pub name: Name,
    /// Its binding.
    pub binding: BindingId,
    /// Its type.
    pub ty: Type,
    /// Where it is defined.
    pub span: Span,
}

/// A state of a compiler's definitions, which must be given back to it.
#[must_use]
pub struct Savepoint(Checkpoint, usize);

impl Compiler {
    /// A compiler that has seen no program.
    pub fn new(language: Language) -> Compiler {
        Compiler {
            context: Context::new(language),
            linkage: Linkage::default(),
            sources: Sources::default(),
            definitions: Vec::new(),
        }
    }

    /// The language that it reads.
    pub fn language(&self) -> Language {
        self.context.language
    }

    /// Every text that it has been given.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The types of its programs.
    pub fn types(&mut self) -> &mut Types {
        &mut self.context.types
    }

    /// Parses a program and infers its types. One that is rejected leaves no trace.
    pub fn check(&mut self, source: Source) -> Result<Checked, Diagnostics> {
        self.check_traced(source, None, None)
    }

    /// Checks a program of the `modules` language in advance, then links it with `environment`.
    pub fn check_linked(
        &mut self,
        source: Source,
        environment: Source,
    ) -> Result<Checked, Diagnostics> {
        self.check_traced(source, Some(environment), None)
    }

    /// As [`Compiler::check`], and also tells how. A program that does not parse has no explanation.
    pub fn explain(
        &mut self,
        source: Source,
    ) -> (Option<Explanation>, Result<Checked, Diagnostics>) {
        let mut trace = Trace::default();
        let checked = self.check_traced(source, None, Some(&mut trace));
        let result = checked.as_ref().map(|checked| self.signature(checked)).unwrap_or_default();
        let explanation = Explanation { result, language: self.language(), ..trace.explanation };
        ((checked.is_ok() || !explanation.roots.is_empty()).then_some(explanation), checked)
    }

    fn check_traced(
        &mut self,
        source: Source,
        environment: Option<Source>,
        trace: Option<&mut Trace>,
    ) -> Result<Checked, Diagnostics> {
        let (source, language) = (self.sources.add(source), self.language());
        let environment = environment.map(|environment| self.sources.add(environment));
        let checked = deep(|| match language {
            Language::Modules => {
                let checked = calculi::check(
                    &mut self.definitions,
                    &source,
                    environment.as_deref(),
                    trace.map(|it| &mut it.explanation),
                );
                checked
                    .map(|checked| (Front::Modules(checked), Vec::new()))
                    .map_err(|fault| vec![fault])
            }
            Language::MyPl => mypl::check(&source, trace.map(|it| &mut it.explanation))
                .map(|(program, warnings)| (Front::MyPl(program), warnings)),
            _ => {
                let tree = syntax::parse(&source, language).map_err(|fault| vec![fault])?;
                let typing = check::check(&mut self.context, &tree, &source, trace)?;
                let mut warnings = coverage::warnings(&tree, &typing, &mut self.context);
                warnings.extend_from_slice(&typing.warnings);
                warnings.sort_by_key(|warning| warning.span);
                Ok((Front::Ml(tree, typing), warnings))
            }
        });
        let (front, warnings) = checked.map_err(|faults| self.describe(faults))?;
        Ok(Checked { source, warnings: self.describe(warnings), front })
    }

    /// Puts faults into words.
    pub fn describe(&self, faults: Vec<Fault>) -> Diagnostics {
        diagnostic::describe(faults, self.language())
    }

    /// Lowers a program, with a function for each of `exports` that applies it to so many arguments.
    pub fn lower(
        &mut self,
        checked: &Checked,
        exports: &[(BindingId, usize)],
    ) -> Result<Lowered, Diagnostics> {
        let lowered = deep(|| match &checked.front {
            Front::Ml(tree, typing) => lower::lower(
                (tree, typing, &checked.source),
                &mut self.context,
                &mut self.linkage,
                exports,
            ),
            Front::Modules(program) => calculi::lower(program, &mut self.linkage),
            Front::MyPl(program) => mypl::lower(program, &mut self.linkage),
        });
        lowered.map_err(|fault| self.describe(vec![fault]))
    }

    /// The type of the value that running the program gives, if it ends with an expression.
    pub fn result_type(&mut self, checked: &Checked) -> Option<Type> {
        match &checked.front {
            Front::Ml(tree, typing) => match tree.items.last()? {
                syntax::tree::Item::Expression(last) => Some(typing[*last].ty),
                _ => None,
            },
            Front::Modules(program) => program.result_type(&mut self.context.types),
            Front::MyPl(_) => None,
        }
    }

    /// The top-level values of a program that no later one hides, in order.
    pub fn exports(&self, checked: &Checked) -> Vec<Exported> {
        let Front::Ml(_, typing) = &checked.front else { return Vec::new() };
        let mut exports = Vec::new();
        self.collect_exports(&typing.declared, &[], &mut exports);
        exports.reverse();
        exports
    }

    fn collect_exports(
        &self,
        declared: &[Declared],
        modules: &[Name],
        exports: &mut Vec<Exported>,
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        for declared in declared.iter().rev() {
            match declared {
                Declared::Value(binding) => {
                    let crate::ml::check::context::Binding { name, ty, span, .. } =
                        self.context.binding(*binding);
                    let export = || Exported {
                        modules: modules.to_vec(),
                        name: name.clone(),
                        binding: *binding,
                        ty: *ty,
                        span: *span,
                    };
                    exports.extend(seen.insert(name).then(export));
                }
                Declared::Module(name, contents) if seen.insert(name) => {
                    deep(|| {
                        self.collect_exports(
                            contents,
                            &[modules, std::slice::from_ref(name)].concat(),
                            exports,
                        )
                    });
                }
                _ => {}
            }
        }
    }

    /// Marks the present definitions.
    pub fn savepoint(&mut self) -> Savepoint {
        Savepoint(self.context.checkpoint(), self.definitions.len())
    }

    /// Keeps all that was defined since `savepoint`.
    pub fn keep(&mut self, savepoint: Savepoint) {
        self.context.commit(savepoint.0);
    }

    /// Undoes all that was checked since `savepoint`. None of it may have run.
    pub fn undo(&mut self, savepoint: Savepoint) {
        self.context.roll_back(savepoint.0);
        self.definitions.truncate(savepoint.1);
    }

    /// Drops the names defined since `savepoint`. What was learnt of weak types stays, since the
    /// code that ran may have stored values of those types.
    pub fn forget_names(&mut self, savepoint: Savepoint) {
        self.context.commit_unnamed(savepoint.0);
        self.definitions.truncate(savepoint.1);
    }
}

/// Whether `text` is the start of a phrase that more input could complete.
pub fn is_unfinished(text: &str, language: Language) -> bool {
    let source = Source::new("", text);
    let fault = deep(|| {
        if language == Language::Modules {
            calculi::parse(&source).err()
        } else {
            syntax::parse(&source, language).err()
        }
    });
    fault.is_some_and(|fault| {
        matches!(fault.problem, Problem::Unexpected { found: None, .. } | Problem::Unclosed(_))
    })
}

impl Checked {
    /// What it needs from a Rust host, in the order of `main`'s parameters.
    pub fn requirements(&self) -> &[Requirement] {
        if let Front::Ml(_, typing) = &self.front { &typing.requirements } else { &[] }
    }

    /// Each place where it reads input or prints, with the function that does it.
    pub fn console_uses(&self) -> Vec<(String, Span)> {
        match &self.front {
            Front::Ml(tree, typing) => {
                let primitive = |expr: ExprId| {
                    if let Resolution::Primitive(primitive) = typing[expr].resolution {
                        Some(primitive)
                    } else {
                        None
                    }
                };
                let uses = (0..tree.exprs.len() as u32)
                    .map(ExprId)
                    .filter_map(|expr| Some((primitive(expr)?, tree[expr].span)));
                uses.filter(|it| Primitive::does_io(it.0))
                    .map(|(primitive, span)| (primitive.names[0].to_owned(), span))
                    .collect()
            }
            Front::Modules(_) => Vec::new(),
            Front::MyPl(program) => program.console_uses.clone(),
        }
    }
}
