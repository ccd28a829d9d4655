//! What `check` and the REPL print about a program.

use microcaml_runtime::library::Primitive;
use microcaml_runtime::{Session, Value};

use super::value::{Detail, ValuePrinter};
use crate::base::Language;
use crate::base::bounds::deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::calculi;
use crate::compiler::{Checked, Compiler, Front};
use crate::lexer::token::is_operator_character;
use crate::ml::check::context::{BindingId, Declared};
use crate::ml::check::scope::Meaning;
use crate::ml::problem::{HostProblem, Namespace, Problem};
use crate::types::print::{Names, Printer};
use crate::types::{Constructor, DeclarationId, Definition, Node, Type};

/// A value's name as it is written when it is not being applied.
fn spelled(name: &str) -> String {
    let is_operator = name.starts_with(is_operator_character)
        || ["mod", "or", "land", "lor", "lxor", "lsl", "lsr", "asr"].contains(&name);
    if is_operator { format!("( {name} )") } else { name.to_owned() }
}

impl Compiler {
    /// Runs `print` with a printer that names types as they can be named from inside `within`.
    fn with_printer<R>(
        &mut self,
        within: &str,
        names: &mut Names,
        print: impl FnOnce(&mut Printer) -> R,
    ) -> R {
        self.with_printer_as_of(None, within, names, print)
    }

    /// The same, but a type that is declared after `as_of` hides none.
    fn with_printer_as_of<R>(
        &mut self,
        as_of: Option<Span>,
        within: &str,
        names: &mut Names,
        print: impl FnOnce(&mut Printer) -> R,
    ) -> R {
        let context = &mut self.context;
        let (types, scope) = (&context.types, &context.scope);
        let is_opened = |id: DeclarationId| {
            let meaning = scope.meanings(Namespace::Type, &types[id].name).next();
            matches!(meaning, Some(Meaning::Type(found)) if *found == id)
        };
        let hiders = |id| {
            let mut hiders = scope.hiders(types, id);
            // A module's own type hides one of that name from outside it.
            let own = (!within.is_empty())
                .then(|| scope.types_named(within, &types[id].name).first().copied());
            hiders.extend(own.flatten().filter(|own| *own != id && !hiders.contains(own)));
            hiders.retain(|hider| as_of.is_none_or(|place| types[*hider].span < Some(place)));
            hiders
        };
        let mut printer = Printer::new(&context.types, names, context.language);
        printer.hiders = &hiders;
        (printer.within, printer.is_opened) = (within, &is_opened);
        printer.weak = (context.language == Language::Ml).then_some(&mut context.weak_names);
        print(&mut printer)
    }

    fn scheme_text(&mut self, ty: Type, within: &str, as_of: Option<Span>) -> String {
        let is_poly = self.language() == Language::Poly;
        self.with_printer_as_of(as_of, within, &mut Names::default(), |printer| {
            if is_poly { printer.scheme(ty) } else { printer.alone(ty) }
        })
    }

    /// A type as text, with all its variables written `'a`.
    pub fn type_text(&self, ty: Type) -> String {
        Printer::new(&self.context.types, &mut Names::default(), self.language()).alone(ty)
    }

    /// The type of the expression that a program ends with.
    pub fn result_text(&mut self, checked: &Checked) -> Option<String> {
        match &checked.front {
            Front::Modules(program) => program.result_text(),
            _ => self.result_type(checked).map(|ty| self.scheme_text(ty, "", None)),
        }
    }

    /// `val x : int`, with `prefix` before the name.
    fn value_line(
        &mut self,
        id: BindingId,
        prefix: &str,
        within: &str,
        as_of: Option<Span>,
    ) -> String {
        let (name, ty) = (spelled(&self.context.binding(id).name), self.context.binding(id).ty);
        let keyword = if self.language() == Language::Poly { "" } else { "val " };
        format!("{keyword}{prefix}{name} : {}", self.scheme_text(ty, within, as_of))
    }

    fn primitive_line(
        &mut self,
        name: &str,
        primitive: &'static Primitive,
        prefix: &str,
    ) -> String {
        let ty = self.context.signature(primitive);
        format!("val {prefix}{} : {}", spelled(name), self.scheme_text(ty, "", None))
    }

    /// What `check` prints: a line for each thing that the program needs, defines or computes.
    pub fn signature(&mut self, checked: &Checked) -> Vec<String> {
        match &checked.front {
            Front::Ml(_, typing) => {
                let mut names = Names::default();
                let mut line = |it: &crate::Requirement| {
                    format!(
                        "requires {} : {}",
                        it.path,
                        self.with_printer("", &mut names, |printer| printer.alone(it.ty))
                    )
                };
                let mut lines: Vec<String> = typing.requirements.iter().map(&mut line).collect();
                self.signature_of(&typing.declared, "", &mut lines);
                lines
            }
            Front::Modules(program) => program.signature(),
            Front::MyPl(program) => program.signature(),
        }
    }

    fn signature_of(&mut self, declared: &[Declared], prefix: &str, lines: &mut Vec<String>) {
        for declared in declared {
            match declared {
                Declared::Value(id) => lines.push(self.value_line(
                    *id,
                    prefix,
                    "",
                    Some(self.context.binding(*id).span),
                )),
                Declared::Expression(ty, span) => {
                    lines.push(format!("- : {}", self.scheme_text(*ty, "", Some(*span))))
                }
                Declared::Module(name, contents) => {
                    deep(|| self.signature_of(contents, &format!("{prefix}{name}."), lines))
                }
                Declared::Primitive(name, primitive) => {
                    lines.push(self.primitive_line(name, primitive, prefix))
                }
                Declared::Types(_)
                | Declared::IncludedType(..)
                | Declared::Exception(_)
                | Declared::ModuleAlias(..) => {}
            }
        }
    }

    /// An error for each thing that the program needs from outside, for where there is nothing.
    pub fn unmet_requirements(&self, checked: &Checked) -> Vec<Diagnostic> {
        let absent = |it: &crate::Requirement| {
            Problem::Host(HostProblem::Absent {
                path: it.path.to_string(),
                ty: self.type_text(it.ty),
            })
            .at(it.path.span())
        };
        self.describe(match &checked.front {
            Front::Modules(program) => program.unmet_requirements(),
            _ => checked.requirements().iter().map(absent).collect(),
        })
    }

    /// The line for the value that a program ends with, unless it has none.
    pub fn result_line(
        &mut self,
        checked: &Checked,
        value: &Value,
        detail: Detail,
    ) -> Option<String> {
        let ty = self.result_text(checked)?;
        let shown = match &checked.front {
            Front::Modules(program) => program.show_result(value),
            _ => self
                .result_type(checked)
                .map(|ty| ValuePrinter::show(&mut self.context, value, ty, detail))?,
        };
        Some(if self.language() == Language::Poly {
            format!("{shown} : {ty}")
        } else {
            format!("- : {ty} = {shown}")
        })
    }

    /// An exception, as the toplevel shows it.
    pub fn show_exception(&mut self, exception: &Value) -> String {
        ValuePrinter::show(&mut self.context, exception, Type::EXN, Detail::Toplevel)
    }

    /// What a toplevel answers once a program has run in `session` and given `result`.
    pub fn answer(&mut self, checked: &Checked, session: &Session, result: &Value) -> Vec<String> {
        let mut lines = Vec::new();
        match &checked.front {
            Front::Ml(_, typing) => {
                let name = |declared: &Declared| {
                    if let Declared::Value(id) = declared {
                        Some(self.context.binding(*id).name.clone())
                    } else {
                        None
                    }
                };
                let mut later = rustc_hash::FxHashSet::default();
                let mut shown: Vec<&Declared> = typing
                    .declared
                    .iter()
                    .rev()
                    .filter(|it| name(it).is_none_or(|name| later.insert(name)))
                    .collect();
                while let Some(declared) = shown.pop() {
                    lines.extend(self.declaration_text(declared, "").map(|line| match declared {
                        Declared::Value(id) if self.language() != Language::Poly => {
                            let (value, ty) =
                                (self.linkage.value_of(*id, session), self.context.binding(*id).ty);
                            format!(
                                "{line} = {}",
                                ValuePrinter::show(&mut self.context, &value, ty, Detail::Toplevel)
                            )
                        }
                        Declared::Primitive(_, primitive) if !primitive.parameters.is_empty() => {
                            line + " = <fun>"
                        }
                        _ => line,
                    }));
                }
            }
            Front::Modules(program) => lines = program.definition_lines(),
            Front::MyPl(_) => {}
        }
        lines.extend(self.result_line(checked, result, Detail::Toplevel));
        lines
    }

    fn declaration_text(&mut self, declared: &Declared, within: &str) -> Option<String> {
        Some(match declared {
            Declared::Expression(..) => return None,
            Declared::Value(id) => self.value_line(
                *id,
                "",
                within,
                (!within.is_empty()).then(|| self.context.binding(*id).span),
            ),
            Declared::Types(ids) => {
                let keywords = ["type"].into_iter().chain(std::iter::repeat("and"));
                ids.iter()
                    .zip(keywords)
                    .map(|(id, keyword)| format!("{keyword} {}", self.definition_text(*id, within)))
                    .collect::<Vec<_>>()
                    .join("\n")
            }
            Declared::Exception(number) => {
                let mut exception = self.context.exceptions[*number as usize].clone();
                exception.name = exception.name.rsplit('.').next().unwrap_or_default().into();
                format!(
                    "exception {}",
                    self.constructor_text(&exception, within, &mut Names::default())
                )
            }
            Declared::Primitive(name, primitive) => self.primitive_line(name, primitive, ""),
            Declared::IncludedType(name, id) => {
                let parameters = self.context.types[*id].parameters.clone();
                let (declaration, mut names) = (&self.context.types[*id], Names::default());
                let original = format!("{}{}", declaration.prefix, declaration.name);
                let [own, original] = [&**name, &original]
                    .map(|name| self.head_text(name, &parameters, within, &mut names));
                format!("type {own} = {original}")
            }
            Declared::ModuleAlias(name, path) => format!("module {name} = {path}"),
            Declared::Module(name, contents) => {
                let inner = format!("{within}{name}.");
                let items: String = contents
                    .iter()
                    .filter_map(|it| deep(|| self.declaration_text(it, &inner)))
                    .map(|item| item + " ")
                    .collect();
                format!("module {name} : sig {items}end")
            }
        })
    }

    /// A type's declaration, without the `type`.
    pub fn definition_text(&mut self, id: DeclarationId, within: &str) -> String {
        let (declaration, mut names) = (self.context.types[id].clone(), Names::default());
        let head = self.head_text(&declaration.name, &declaration.parameters, within, &mut names);
        let body = match &declaration.definition {
            Definition::Abstract => return head,
            Definition::Alias(ty) => {
                self.with_printer(within, &mut names, |printer| printer.alone(*ty))
            }
            Definition::Record(_) => self.fields_text(id, within, &mut names),
            Definition::Variant(all) => all
                .iter()
                .map(|it| self.constructor_text(it, within, &mut names))
                .collect::<Vec<_>>()
                .join(" | "),
        };
        format!("{head} = {body}")
    }

    fn head_text(
        &mut self,
        name: &str,
        parameters: &[Type],
        within: &str,
        names: &mut Names,
    ) -> String {
        let parameters: Vec<String> = self.with_printer(within, names, |printer| {
            parameters.iter().map(|parameter| printer.alone(*parameter)).collect()
        });
        match &parameters[..] {
            [] => name.to_owned(),
            [only] => format!("{only} {name}"),
            all => format!("({}) {name}", all.join(", ")),
        }
    }

    fn fields_text(&mut self, id: DeclarationId, within: &str, names: &mut Names) -> String {
        let fields = self.context.types[id].fields().to_vec();
        let text = |printer: &mut Printer, field: &crate::Field| {
            format!(
                "{}{} : {}; ",
                if field.is_mutable { "mutable " } else { "" },
                field.name,
                printer.alone(field.ty)
            )
        };
        format!(
            "{{ {}}}",
            self.with_printer(within, names, |printer| fields
                .iter()
                .map(|field| text(printer, field))
                .collect::<String>())
        )
    }

    fn constructor_text(
        &mut self,
        Constructor { name, arguments, .. }: &Constructor,
        within: &str,
        names: &mut Names,
    ) -> String {
        match arguments.first().map(|first| self.context.types.node(*first).clone()) {
            None => name.to_string(),
            Some(Node::Named(id, _)) if self.context.types[id].is_inline => {
                format!("{name} of {}", self.fields_text(id, within, names))
            }
            _ => {
                let arguments: Vec<String> = self.with_printer(within, names, |printer| {
                    arguments.iter().map(|it| printer.print_operand(*it)).collect()
                });
                format!("{name} of {}", arguments.join(" * "))
            }
        }
    }

    /// A line for each value that has been defined, the oldest first.
    pub fn browse(&mut self) -> Vec<String> {
        let binding =
            |meaning: &Meaning| if let Meaning::Value(id) = meaning { Some(*id) } else { None };
        let bindings: Vec<BindingId> = self
            .context
            .scope
            .own
            .visible(Namespace::Value)
            .filter_map(|it| binding(&it.meaning))
            .collect();
        calculi::browse(&self.definitions)
            .into_iter()
            .chain(bindings.into_iter().rev().map(|id| self.value_line(id, "", "", None)))
            .collect()
    }

    /// The names in scope that start with `prefix`, which may be qualified.
    pub fn completions(&self, prefix: &str) -> Vec<String> {
        let (path, start) = prefix.split_at(prefix.rfind('.').map_or(0, |dot| dot + 1));
        let (scope, mut tables) =
            (&self.context.scope, vec![&self.context.scope.own, &*self.context.scope.library]);
        for (depth, module) in path.split_terminator('.').enumerate() {
            let meaning = match depth {
                0 => scope.meanings(Namespace::Module, module).next(),
                _ => tables
                    .first()
                    .and_then(|table| table.meanings(Namespace::Module, module).next()),
            };
            tables =
                if let Some(Meaning::Module(table)) = meaning { vec![table] } else { Vec::new() };
        }
        let entries = tables
            .into_iter()
            .flat_map(|table| table.entries())
            .filter(|it| it.meaning.namespace() != Namespace::Type);
        let names =
            entries.map(|entry| &*entry.name).chain(calculi::defined_names(&self.definitions));
        let names: std::collections::BTreeSet<&str> = names
            .filter(|name| name.starts_with(start) && !name.starts_with(is_operator_character))
            .collect();
        names.into_iter().map(|name| format!("{path}{name}")).collect()
    }
}
