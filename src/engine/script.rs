//! A script that has been compiled without any host.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use microcaml_compiler::diagnostic::first_few;
use microcaml_compiler::source::{Sources, Span};
use microcaml_compiler::{
    AccessUse, Checked, Compiler, Diagnostics, Entry, Exported, Flow, HostProblem, Language, Named,
    Outline, PartId, Requirement, Type, emit, meter,
};
use microcaml_runtime::code::{Code, FunctionId};
use microcaml_runtime::convert::shape::{Base, Field, Layout, Node, ShapeId, Shapes};
use microcaml_runtime::{Access, Location};

use super::copier::{BYTES_PER_FIELD, Copier};
use super::link::Waiting;
use super::{Budget, Diagnostic, Host, Instance, Loader, Rejection};

/// A compiled script. It is `Send + Sync` and cheap to clone, and can be linked any number of times.
#[derive(Clone)]
pub struct Script {
    pub(super) compiled: Arc<Compiled>,
}

pub(super) struct Compiled {
    pub(super) sources: Sources,
    pub(super) code: Arc<Code>,
    pub(super) main: FunctionId,
    pub(super) shapes: Shapes,
    pub(super) outline: Outline,
    pub(super) requirements: Vec<Needed>,
    pub(super) exports: Vec<Export>,
    /// Where each export is among those, by name.
    pub(super) positions: HashMap<String, usize>,
    /// The last expression.
    pub(super) result: Item,
    pub(super) accesses: Vec<AccessUse>,
    /// The first use of each access but the console.
    grants: Vec<Item>,
    warnings: Vec<Diagnostic>,
}

pub(super) struct Export {
    pub(super) item: Item,
    /// Gives its value.
    pub(super) getter: FunctionId,
}

pub(super) struct Needed {
    pub(super) item: Item,
    /// Whether it is a function whose result the script throws away.
    pub(super) is_discarded: bool,
}

/// Something that a script requires or defines.
#[derive(Clone)]
pub struct Item {
    name: String,
    ty: String,
    location: Location,
    pub(super) span: Span,
    /// For a requirement such as `$order.cents`, this is the shape of `$order`.
    pub(super) shape: ShapeId,
    /// Its value, or the first call of a requirement.
    pub(super) part: Option<PartId>,
}

impl Item {
    /// Its name, such as `rate` for `$rate`, `order.cents` for `$order.cents`, or `M.f`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type, as the script would write it.
    pub fn ty(&self) -> &str {
        &self.ty
    }

    /// Where it is first mentioned.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} : {}", self.name, self.ty)
    }
}

impl Script {
    /// Parses `text` as `ml` and infers its types. `name` is what its errors call the file.
    pub fn compile(name: &str, text: &str) -> Result<Script, Rejection> {
        Script::compile_as(Language::Ml, name, text)
    }

    /// As [`Script::compile`], in any language.
    pub fn compile_as(language: Language, name: &str, text: &str) -> Result<Script, Rejection> {
        Script::compile_within(&Budget::new(), language, name, text)
    }

    /// As [`Script::compile_as`], with a lower budget than the default, or one that can be interrupted.
    pub fn compile_within(
        budget: &Budget,
        language: Language,
        name: &str,
        text: &str,
    ) -> Result<Script, Rejection> {
        Loader::new().language(language).budget(budget.clone()).compile(name, text)
    }

    /// What a host must provide: each `$name`, and then `<files>`, `<clock>`, `<environment>` and
    /// `<arguments>` if it must [grant](Host::grant) those.
    pub fn requirements(&self) -> impl Iterator<Item = &Item> {
        // With the host known, a function may be required once for each call.
        let mut seen = HashSet::new();
        let all = self.compiled.requirements.iter().map(|needed| &needed.item);
        all.filter(move |item| seen.insert((item.name(), item.ty()))).chain(&self.compiled.grants)
    }

    /// What a host must [grant](Host::grant), the console included.
    pub fn accesses(&self) -> impl Iterator<Item = Access> {
        BTreeSet::from_iter(self.compiled.accesses.iter().map(|used| used.access)).into_iter()
    }

    /// The top-level values that an instance has.
    pub fn exports(&self) -> impl Iterator<Item = &Item> {
        self.compiled.exports.iter().map(|export| &export.item)
    }

    /// Matches that are not exhaustive, and the like.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.compiled.warnings
    }

    /// Checks `host` against all that the script requires. Nothing runs yet.
    pub fn link<'h>(&self, host: &Host<'h>) -> Result<Instance<'h>, Rejection> {
        Instance::link(self.clone(), host, Waiting::Refused)
    }

    pub(super) fn reject(&self, errors: Diagnostics) -> Rejection {
        Rejection::new(&first_few(errors), &self.compiled.sources)
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Script")
            .field("name", &self.compiled.sources.main().name())
            .finish_non_exhaustive()
    }
}

pub(super) fn compile(compiler: &mut Compiler, checked: &Checked) -> Result<Compiled, Diagnostics> {
    let Checked { source, interface, warnings, .. } = checked;
    let is_rust = |requirement: &&Requirement| requirement.path.is_expression();
    if let Some(Requirement { path, ty, .. }) = interface.requirements.iter().find(is_rust) {
        let reason = "`$(…)` holds Rust code, which only the macros can compile; use `$name`";
        return Err(vec![
            HostProblem::CannotCross { ty: compiler.type_text(*ty), reason }.at(path.span()),
        ]);
    }
    let exports = compiler.exports(checked);
    let getter = |export: &Exported| Entry { binding: export.binding, arity: 0 };
    let lowered = compiler.lower(checked, &exports.iter().map(getter).collect::<Vec<_>>())?;
    let mut code = Code::default();
    let mut primitives = Vec::new();
    emit(&lowered.program, compiler.sources(), &mut code, &mut primitives);
    code.primitives = microcaml_runtime::library::entries(&primitives);

    let sources = compiler.sources().clone();
    let compared = compiler.compared_variables(checked);
    let outline = compiler.outline(checked);
    let mut copier = Copier::new(compiler, compared);
    let mut stopped_at = None;
    let mut item = |name: String, ty: Option<Type>, span, fields: &[Named], part| {
        meter::keep(2 * size_of::<Export>() + 2 * name.len() + fields.len() * BYTES_PER_FIELD);
        let (ty, shape) = match ty.filter(|_| !meter::is_spent()) {
            Some(ty) => (copier.compiler.type_text(ty), copier.copy(ty)),
            None => ("unit".to_owned(), copier.add(Node::Base(Base::Unit))),
        };
        let enclose = |inner, field: &Named| {
            let fields = vec![Field::new(field.name.to_string(), inner)];
            copier.add(Node::Record { fields, layout: Layout::Block })
        };
        let shape = fields.iter().rfold(shape, enclose);
        if meter::is_spent() {
            stopped_at.get_or_insert(span);
        }
        Item { name, ty, location: sources.locate(span), span, shape, part }
    };
    let needed =
        |(index, Requirement { path, ty, is_discarded, .. }): (usize, &Requirement)| Needed {
            item: item(
                path.to_string().split_off(1),
                Some(*ty),
                path.span(),
                &path.fields,
                outline.call(index),
            ),
            is_discarded: *is_discarded,
        };
    let requirements: Vec<Needed> = interface.requirements.iter().enumerate().map(needed).collect();
    let export = |(export, getter): (&Exported, _)| Export {
        item: item(
            export.path(),
            Some(export.ty),
            export.span,
            &[],
            outline.definition(export.binding),
        ),
        getter,
    };
    let exports: Vec<Export> = exports.iter().zip(lowered.exports).map(export).collect();
    let mut seen = HashSet::from([Access::Console]);
    let firsts = lowered.accesses.iter().filter(|used| seen.insert(used.access));
    let grant = |used: &AccessUse| Item {
        ty: "access".to_owned(),
        ..item(format!("<{}>", used.access), None, used.span, &[], None)
    };
    let grants = firsts.map(grant).collect();
    let span = outline.result().map_or(source.span(), |last| outline.span(last));
    let result = item(String::new(), interface.result, span, &[], outline.result());
    let given = requirements.iter().map(|needed| (needed.item.shape, Flow::ToScript));
    let taken = exports.iter().map(|export| &export.item).chain([&result]);
    let shapes = copier.finish(given.chain(taken.map(|item| (item.shape, Flow::ToRust))).collect());
    meter::verdict(stopped_at.unwrap_or_default()).map_err(|error| vec![error])?;
    Ok(Compiled {
        positions: (0..)
            .zip(&exports)
            .map(|(position, export)| (export.item.name.clone(), position))
            .collect(),
        exports,
        requirements,
        result,
        code: Arc::new(code),
        main: lowered.main,
        shapes,
        outline,
        accesses: lowered.accesses,
        grants,
        warnings: Diagnostic::all(warnings, &sources),
        sources,
    })
}
