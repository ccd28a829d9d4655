//! What a program of the ML family declares, as text.

use foldhash::HashSet;
use microcaml_runtime::Value;

use super::value::{Detail, show_value};
use crate::base::bounds::deep_or_default;
use crate::base::layout::{BREAK, BREAK_IN, BREAK_OUT, CLOSE, OPEN, OPEN_ALL_OR_NONE, boxed};
use crate::base::source::Span;
use crate::base::{Language, meter};
use crate::lexer::token::is_operator_character;
use crate::ml::check::Typing;
use crate::ml::check::context::{BindingId, Context, Declared, Requirement};
use crate::ml::check::scope::{Meaning, Template};
use crate::ml::problem::Namespace;
use crate::types::print::{Names, Printer};
use crate::types::{Constructor, DeclarationId, Definition, Field, Node, Type};

/// Writes declarations, with their types named as they can be from one place in the program.
pub(crate) struct Listing<'c> {
    pub(super) context: &'c mut Context,
    /// The modules around that place, each followed by a dot.
    within: String,
    /// A type that is declared after this hides none.
    as_of: Option<Span>,
}

/// A type as text, with all its variables written `'a`.
pub(crate) fn type_text(context: &Context, ty: Type) -> String {
    Printer::new(&context.types, &mut Names::default(), context.language).alone(ty)
}

/// A value's name as it is written when it is not being applied.
fn spelled(name: &str) -> String {
    let is_operator = name.starts_with(is_operator_character)
        || name.ends_with(is_operator_character)
        || ["mod", "or", "land", "lor", "lxor", "lsl", "lsr", "asr"].contains(&name);
    if is_operator { format!("( {name} )") } else { name.to_owned() }
}

impl Listing<'_> {
    /// From the top level, after all that has been checked.
    pub(crate) fn new(context: &mut Context) -> Listing<'_> {
        Listing { context, within: String::new(), as_of: None }
    }

    pub(super) fn as_of(&mut self, place: Span) -> Listing<'_> {
        Listing { context: self.context, within: self.within.clone(), as_of: Some(place) }
    }

    /// `module` is a path that ends with a dot, or nothing.
    #[cfg(feature = "ide")]
    pub(crate) fn seen_from(mut self, module: &str) -> Self {
        self.within = module.to_owned();
        self
    }

    fn inside(&mut self, module: &str) -> Listing<'_> {
        Listing { context: self.context, within: format!("{}{module}.", self.within), as_of: None }
    }

    pub(super) fn with_printer<R>(
        &mut self,
        names: &mut Names,
        print: impl FnOnce(&mut Printer) -> R,
    ) -> R {
        let Context { language, types, scope, weak_names, .. } = self.context;
        let is_opened = |id: DeclarationId| {
            let meaning = scope.meanings(Namespace::Type, &types[id].name).next();
            matches!(meaning, Some(Meaning::Type(found)) if *found == id)
        };
        let hiders = |id| {
            let mut hiders = scope.hiders(types, id);
            // A module's own type hides one of that name from outside it.
            if !self.within.is_empty()
                && let Some(&own) = scope.types_named(&self.within, &types[id].name).first()
                && own != id
                && !hiders.contains(&own)
            {
                hiders.push(own);
            }
            hiders.retain(|hider| self.as_of.is_none_or(|place| types[*hider].span < Some(place)));
            hiders
        };
        let mut printer = Printer::new(types, names, *language);
        printer.is_marked = true;
        printer.within = &self.within;
        printer.is_opened = &is_opened;
        printer.hiders = &hiders;
        printer.weak = (*language == Language::Ml).then_some(weak_names);
        print(&mut printer)
    }

    pub(crate) fn scheme(&mut self, ty: Type) -> String {
        let is_poly = self.context.language == Language::Poly;
        self.with_printer(&mut Names::default(), |printer| {
            if is_poly { printer.scheme(ty) } else { printer.alone(ty) }
        })
    }

    /// `val x : int`, with `prefix` before the name.
    fn value_line(&mut self, prefix: &str, name: &str, ty: Type) -> String {
        let keyword = if self.context.language == Language::Poly { "" } else { "val " };
        meter::keep(3 * (prefix.len() + name.len()));
        boxed(2, &format!("{keyword}{prefix}{} :{BREAK}{}", spelled(name), self.scheme(ty)))
    }

    fn binding_line(&mut self, prefix: &str, id: BindingId) -> String {
        let binding = self.context.binding(id);
        let name = binding.name.clone();
        self.value_line(prefix, &name, binding.ty)
    }

    /// The same, with types named as they were where it is defined.
    fn binding_line_in_place(&mut self, prefix: &str, id: BindingId) -> String {
        self.as_of(self.context.binding(id).span).binding_line(prefix, id)
    }

    fn library_line(&mut self, prefix: &str, name: &str, value: &Meaning) -> Option<String> {
        self.context.scheme_of(value).map(|ty| self.value_line(prefix, name, ty))
    }

    /// What `check` prints.
    pub(crate) fn signature(&mut self, typing: &Typing) -> Vec<String> {
        let mut names = Names::default();
        let requirement = |Requirement { path, ty, .. }: &Requirement| {
            format!(
                "requires {path} : {}",
                self.with_printer(&mut names, |printer| printer.alone(*ty))
            )
        };
        let mut lines: Vec<String> = typing.requirements.iter().map(requirement).collect();
        // With the host known, a function may be required once for each call.
        let mut seen = HashSet::default();
        lines.retain(|line| line.starts_with("requires $(") || seen.insert(line.clone()));
        self.list_values(&typing.declared, "", &mut lines);
        lines
    }

    fn list_values(&mut self, declared: &[Declared], prefix: &str, lines: &mut Vec<String>) {
        for declared in declared.iter().take_while(|_| meter::spend(16)) {
            match declared {
                Declared::Value(id) => lines.push(self.binding_line_in_place(prefix, *id)),
                Declared::Library(name, value) => {
                    lines.extend(self.library_line(prefix, name, value))
                }
                Declared::Expression(ty, span) => {
                    lines.push(format!("- : {}", self.as_of(*span).scheme(*ty)))
                }
                Declared::Module { name, contents, is_from_library: false, .. } => {
                    meter::scan(prefix.len());
                    deep_or_default(|| {
                        self.list_values(contents, &format!("{prefix}{name}."), lines)
                    })
                }
                _ => {}
            }
        }
    }

    /// A line for each value that has been defined, the oldest first.
    pub(crate) fn values_in_scope(&mut self) -> Vec<String> {
        let bindings: Vec<BindingId> = self.context.scope.own.visible_bindings().collect();
        bindings.into_iter().rev().map(|id| self.binding_line("", id)).collect()
    }

    /// What a toplevel says of each thing that a phrase declared, and that it did not hide again.
    pub(crate) fn answers(
        &mut self,
        declared: &[Declared],
        value_of: impl Fn(BindingId) -> Value,
    ) -> Vec<String> {
        let mut later_names = HashSet::default();
        let is_visible = |declared: &&Declared| match declared {
            Declared::Value(id) => later_names.insert(self.context.binding(*id).name.clone()),
            _ => true,
        };
        let visible: Vec<&Declared> = declared.iter().rev().filter(is_visible).collect();
        let answer = |declared: &Declared| {
            let line = self.declaration(declared, "\n")?;
            Some(match *declared {
                Declared::Value(id) if self.context.language != Language::Poly => {
                    let ty = self.context.binding(id).ty;
                    let value = show_value(self.context, &value_of(id), ty, Detail::Toplevel);
                    boxed(2, &format!("{line} ={BREAK}{value}"))
                }
                Declared::Library(..) if line.contains("->") => {
                    boxed(2, &format!("{line} ={BREAK}<fun>"))
                }
                _ => line,
            })
        };
        visible.into_iter().rev().filter_map(answer).collect()
    }

    /// `between` parts the types of one group.
    pub(super) fn declaration(&mut self, declared: &Declared, between: &str) -> Option<String> {
        Some(match declared {
            Declared::Expression(..) => return None,
            Declared::Value(id) if self.within.is_empty() => self.binding_line("", *id),
            Declared::Value(id) => self.binding_line_in_place("", *id),
            Declared::Library(name, value) => self.library_line("", name, value)?,
            Declared::Types(ids) => {
                let keywords = ["type "].into_iter().chain(std::iter::repeat("and "));
                let definitions: Vec<String> = ids
                    .iter()
                    .zip(keywords)
                    .map(|(id, keyword)| self.definition(keyword, *id))
                    .collect();
                definitions.join(between)
            }
            Declared::IncludedType(name, id) => {
                let declaration = self.context.types[*id].clone();
                let original = format!("{}{}", declaration.prefix, declaration.name);
                let parameters = self.parameters(&declaration.parameters, &mut Names::default());
                format!("type {parameters}{name} = {parameters}{original}")
            }
            Declared::Exception(number) => {
                let mut exception = self.context.exceptions[*number as usize].clone();
                exception.name = exception.name.rsplit('.').next().unwrap_or_default().into();
                boxed(
                    2,
                    &format!("exception {}", self.constructor(&exception, &mut Names::default())),
                )
            }
            Declared::ModuleAlias(name, path) => format!("module {name} = {path}"),
            Declared::Module { name, signature: Some(signature), .. } => {
                format!("module {name} : {signature}")
            }
            Declared::Module { name, contents, .. } => {
                boxed(2, &format!("module {name} :{BREAK}{}", self.inside(name).items(contents)))
            }
            Declared::Functor(name, functor) => boxed(
                2,
                &format!(
                    "module {name} :{BREAK}{}",
                    self.module_type(&Meaning::Functor(functor.clone()), "")
                ),
            ),
            Declared::ModuleType(name, template) => boxed(
                2,
                &format!(
                    "module type {name} ={BREAK}{}",
                    self.module_type(&template.module, &template.prefix)
                ),
            ),
        })
    }

    fn items(&mut self, contents: &[Declared]) -> String {
        let items =
            contents.iter().filter_map(|item| deep_or_default(|| self.declaration(item, BREAK)));
        let items: String = items.map(|item| BREAK.to_owned() + &item).collect();
        let text = format!("{OPEN_ALL_OR_NONE}sig{items}{BREAK_OUT}end{CLOSE}");
        meter::scan(text.len());
        text
    }

    /// That of a module whose own types have `prefix`.
    fn module_type(&mut self, module: &Meaning, prefix: &str) -> String {
        let mut template = |own: &Template| match &own.name {
            Some(name) => name.to_string(),
            None => deep_or_default(|| self.module_type(&own.module, &own.prefix)),
        };
        match module {
            Meaning::Functor(functor) => {
                let parameter = functor
                    .parameter
                    .as_ref()
                    .map(|(name, own)| format!("{name} : {}", template(own)));
                let result = template(&functor.result);
                let start = format!("{}functor{BREAK}", OPEN[2]);
                let rest = result
                    .strip_prefix(&start)
                    .map_or_else(|| format!("->{BREAK}{result}{CLOSE}"), str::to_owned);
                format!("{start}({}){BREAK}{rest}", parameter.unwrap_or_default())
            }
            Meaning::Module(table) => {
                let contents = self.context.contents_of(table, prefix);
                Listing { context: self.context, within: prefix.to_owned(), as_of: None }
                    .items(&contents)
            }
            _ => String::new(),
        }
    }

    /// A type's declaration, after `keyword`.
    pub(crate) fn definition(&mut self, keyword: &str, id: DeclarationId) -> String {
        let declaration = self.context.types[id].clone();
        let names = &mut Names::default();
        let head = keyword.to_owned()
            + &self.parameters(&declaration.parameters, names)
            + &declaration.name;
        let private = if declaration.is_private { " private" } else { "" };
        let body = match (&declaration.definition, declaration.reveals) {
            (Definition::Abstract, None) => return head,
            (&Definition::Alias(ty), _) | (_, Some(ty)) => {
                BREAK_IN.to_owned() + &self.with_printer(names, |printer| printer.alone(ty))
            }
            (Definition::Record(_), _) => format!(" {}", self.fields(id, names)),
            (Definition::Variant(cases), _) if cases.is_empty() => " |".to_owned(),
            (Definition::Variant(cases), _) => {
                let cases: Vec<String> =
                    cases.iter().map(|case| self.constructor(case, names)).collect();
                BREAK_IN.to_owned() + &cases.join(&format!("{BREAK}| "))
            }
        };
        boxed(2, &format!("{OPEN_ALL_OR_NONE}{head} ={private}{body}{CLOSE}"))
    }

    /// What comes before a type's name.
    fn parameters(&mut self, parameters: &[Type], names: &mut Names) -> String {
        let parameters: Vec<String> = self.with_printer(names, |printer| {
            parameters.iter().map(|parameter| printer.alone(*parameter)).collect()
        });
        match &parameters[..] {
            [] => String::new(),
            [only] => format!("{only} "),
            all => format!("({}) ", all.join(", ")),
        }
    }

    fn fields(&mut self, record: DeclarationId, names: &mut Names) -> String {
        let types = &self.context.types;
        let quantified = |field: &Field| {
            let mut own =
                if field.is_polymorphic { types.variables_of(field.ty) } else { Vec::new() };
            own.retain(|variable| {
                meter::spend(types[record].parameters.len())
                    && !types[record].parameters.contains(variable)
            });
            (field.clone(), own)
        };
        let fields: Vec<_> = types[record].fields().iter().map(quantified).collect();
        let fields: String = self.with_printer(names, |printer| {
            let field = |(Field { name, ty, is_mutable, .. }, quantified): &(Field, Vec<Type>)| {
                let keyword = if *is_mutable { "mutable " } else { "" };
                let own: Vec<String> = quantified.iter().map(|own| printer.alone(*own)).collect();
                let forall = if own.is_empty() { String::new() } else { own.join(" ") + ". " };
                format!(
                    "{BREAK}{};",
                    boxed(2, &format!("{keyword}{name} :{BREAK}{forall}{}", printer.alone(*ty)))
                )
            };
            fields.iter().map(field).collect()
        });
        format!("{{{fields}{BREAK_OUT}}}")
    }

    fn constructor(
        &mut self,
        Constructor { name, arguments, .. }: &Constructor,
        names: &mut Names,
    ) -> String {
        let Some(first) = arguments.first() else { return name.to_string() };
        if let Node::Named(id, _) = *self.context.types.node(*first)
            && self.context.types[id].is_inline
        {
            return boxed(2, &format!("{name} of{BREAK}{}", self.fields(id, names)));
        }
        let arguments: Vec<String> = self.with_printer(names, |printer| {
            arguments.iter().map(|argument| printer.print_operand(*argument)).collect()
        });
        boxed(2, &format!("{name} of{BREAK}{}", arguments.join(&format!(" *{BREAK}"))))
    }
}
