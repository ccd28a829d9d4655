//! Types as text.

use foldhash::{HashMap, HashSet};

use super::{DeclarationId, Level, Node, Type, Types};
use crate::base::bounds::{SHOWN_TYPE, deep};
use crate::base::layout::{BREAK, CLOSE, OPEN};
use crate::base::{Label, Language, meter};

/// A type whose names are very long is cut at this length.
const SHOWN_BYTES: usize = 256 << 10;
const WORK_PER_NODE: usize = 8;
/// The string, and its share of whatever keeps it.
const BYTES_PER_TEXT: usize = 64;

/// The names given to variables so far. Types that are read together share one.
#[derive(Clone, Default)]
pub(crate) struct Names {
    given: HashMap<Type, String>,
    taken: HashSet<String>,
    /// The types that were printed, for a message to tell apart two of one name.
    pub(crate) mentioned: Vec<DeclarationId>,
    /// A variable that stands for what is left out, and prints as `_`.
    pub(crate) blank: Option<Type>,
}

impl Names {
    pub(crate) fn give(&mut self, variable: Type, name: String) {
        self.given.insert(variable, name);
    }
}

/// Numbers weak variables across a whole session.
pub(crate) type WeakNames = HashMap<Type, usize>;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Anywhere,
    LeftOfArrow,
    Operand,
}

pub(crate) struct Printer<'a> {
    types: &'a Types,
    names: &'a mut Names,
    language: Language,
    /// With this, variables that can never be generalized print as `'_weak1`.
    pub(crate) weak: Option<&'a mut WeakNames>,
    /// Types declared under these modules print without them.
    pub(crate) within: &'a str,
    /// Types that an `open` lets print without their modules.
    pub(crate) is_opened: &'a dyn Fn(DeclarationId) -> bool,
    /// The later types that have taken a type's name. A hidden `t` prints as `t/2`, as in OCaml.
    pub(crate) hiders: &'a dyn Fn(DeclarationId) -> Vec<DeclarationId>,
    /// Prints as the constraints were written: variables do not give way to their solutions.
    pub(crate) is_unsolved: bool,
    /// Names every row variable, and numbers the course's variables as its rules do.
    pub(crate) is_trace: bool,
    /// Marks the boxes and breaks that `layout` reads.
    pub(crate) is_marked: bool,
    /// How many more nodes to print before `…`.
    pub(crate) budget: usize,
    /// Row variables that occur more than once, and so need a name.
    shared_rows: HashSet<Type>,
    seen_rows: HashSet<Type>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(types: &'a Types, names: &'a mut Names, language: Language) -> Printer<'a> {
        Printer {
            types,
            names,
            language,
            weak: None,
            within: "",
            is_opened: &|_| false,
            hiders: &|_| Vec::new(),
            is_unsolved: false,
            is_trace: false,
            is_marked: false,
            budget: SHOWN_TYPE,
            shared_rows: HashSet::default(),
            seen_rows: HashSet::default(),
        }
    }

    /// Looks over a type that will be printed with this printer, so that names do not collide.
    pub(crate) fn prepare(&mut self, ty: Type) {
        let mut pending = vec![ty];
        let mut budget = 1..=SHOWN_TYPE;
        while let Some(ty) = pending.pop().filter(|_| budget.next().is_some() && meter::spend(4)) {
            let siblings = pending.len();
            match self.types.node(ty) {
                Node::Variable(variable) => {
                    let ty = self.types.resolve(ty);
                    let name = self
                        .types
                        .solution(*variable)
                        .name
                        .filter(|_| !self.names.given.contains_key(&ty));
                    if let Some(name) = name.filter(|name| {
                        meter::scan(4 * name.len()) && self.names.taken.insert(name.to_string())
                    }) {
                        self.names.given.insert(ty, name.to_string());
                    }
                }
                Node::Record(..) => {
                    let (fields, rest) = self.types.row(ty);
                    self.shared_rows.extend(rest.filter(|row| !self.seen_rows.insert(*row)));
                    pending.extend(fields.iter().map(|(_, ty)| *ty).chain(rest));
                }
                // A rigid variable keeps its letter to itself.
                Node::Named(id, _) if self.types[*id].name.starts_with('\'') => {
                    self.names.taken.insert(self.types[*id].name[1..].to_owned());
                }
                node => pending.extend(node.children()),
            }
            meter::scan((pending.len() - siblings) * size_of::<Type>());
        }
    }

    /// Prepares and prints a type that stands alone.
    pub(crate) fn alone(&mut self, ty: Type) -> String {
        self.prepare(ty);
        self.print(ty)
    }

    pub(crate) fn print(&mut self, ty: Type) -> String {
        self.print_at(ty, Position::Anywhere)
    }

    /// As one of a constructor's arguments.
    pub(crate) fn print_operand(&mut self, ty: Type) -> String {
        self.print_at(ty, Position::Operand)
    }

    fn print_at(&mut self, ty: Type, position: Position) -> String {
        let mut text = String::new();
        let budget = self.budget;
        self.write(ty, position, &mut text);
        self.budget = budget;
        meter::keep(BYTES_PER_TEXT + text.capacity());
        text
    }

    /// With its quantified variables in front, as Poly and the trace show a scheme.
    pub(crate) fn scheme(&mut self, ty: Type) -> String {
        let body = self.alone(ty);
        let generic = self
            .types
            .variables_of(ty)
            .into_iter()
            .filter(|variable| self.types.is_generic(*variable));
        let names: Vec<String> =
            generic.take(SHOWN_TYPE).map(|variable| self.print(variable)).collect();
        if names.is_empty() { body } else { format!("forall {}. {body}", names.join(" ")) }
    }

    fn write(&mut self, ty: Type, position: Position, text: &mut String) {
        if text.len() > SHOWN_BYTES || !meter::spend(WORK_PER_NODE) {
            self.budget = 0;
        }
        if self.budget == 0 {
            return text.push('…');
        }
        self.budget -= 1;
        let ty = if self.is_unsolved { ty } else { self.types.resolve(ty) };
        let node = self.types.unsolved(ty);
        let is_parenthesized = match node {
            Node::Arrow(..) => position > Position::Anywhere,
            Node::Tuple(_) => position > Position::LeftOfArrow,
            _ => false,
        };
        if is_parenthesized {
            text.extend([self.mark(OPEN[1]), "("]);
        }
        let is_boxed = !matches!(node, Node::Variable(_));
        text.extend(is_boxed.then(|| self.mark(OPEN[0])));
        deep(|| match node {
            Node::Variable(_) => self.write_variable(ty, text),
            Node::Arrow(parameter, result) => {
                self.write_parameter(self.types.own_label(ty), *parameter, text);
                text.extend([" ->", self.space()]);
                self.write(*result, Position::Anywhere, text);
            }
            Node::Tuple(items) => self.write_all(items, " *", Position::Operand, text),
            Node::Named(id, arguments) => self.write_named(*id, arguments, text),
            Node::Record(fields, rest) if self.is_unsolved => {
                self.write_record(fields, *rest, text)
            }
            Node::Record(..) => {
                let (fields, rest) = self.types.row(ty);
                self.write_record(&fields, rest, text);
            }
        });
        text.extend(is_boxed.then(|| self.mark(CLOSE)));
        if is_parenthesized {
            text.extend([")", self.mark(CLOSE)]);
        }
    }

    fn mark(&self, mark: &'static str) -> &'static str {
        if self.is_marked { mark } else { "" }
    }

    fn space(&self) -> &'static str {
        if self.is_marked { BREAK } else { " " }
    }

    /// An optional parameter is shown with the type inside its `option`.
    fn write_parameter(&mut self, label: &Label, mut ty: Type, text: &mut String) {
        if let Some(name) = label.name() {
            text.extend([if label.is_optional() { "?" } else { "" }, name, ":"]);
        }
        if let (Label::Optional(_), Node::Named(_, content)) = (label, self.types.node(ty)) {
            ty = content.first().copied().unwrap_or(ty);
        }
        self.write(ty, Position::LeftOfArrow, text);
    }

    fn write_all(
        &mut self,
        items: &[Type],
        separator: &str,
        position: Position,
        text: &mut String,
    ) {
        for (index, item) in items.iter().enumerate() {
            text.extend(if index == 0 { ["", ""] } else { [separator, self.space()] });
            let is_last_shown = self.budget == 0;
            self.write(*item, position, text);
            if is_last_shown {
                break;
            }
        }
    }

    fn write_named(&mut self, id: DeclarationId, arguments: &[Type], text: &mut String) {
        match arguments {
            [] => {}
            [only] => self.write(*only, Position::Operand, text),
            _ => {
                text.extend([self.mark(OPEN[1]), "("]);
                self.write_all(arguments, ",", Position::Anywhere, text);
                text.extend([")", self.mark(CLOSE)]);
            }
        }
        text.extend((!arguments.is_empty()).then(|| self.space()));
        let declaration = &self.types[id];
        meter::spend(declaration.prefix.len() + declaration.name.len() / 8);
        let shared = declaration.prefix.split_inclusive('.').zip(self.within.split_inclusive('.'));
        let shared: usize =
            shared.take_while(|(left, right)| left == right).map(|(module, _)| module.len()).sum();
        let prefix = if (self.is_opened)(id) { "" } else { &declaration.prefix[shared..] };
        let name = match (self.language, id) {
            (Language::Poly, DeclarationId::INT) => "Int",
            (Language::Poly, DeclarationId::BOOL) => "Bool",
            _ => &declaration.name,
        };
        let looks_alike = |other: &DeclarationId| {
            let home = &self.types[*other].prefix;
            *home == declaration.prefix
                || prefix.is_empty() && ((self.is_opened)(*other) || **home == *self.within)
        };
        let hiders = (self.hiders)(id).into_iter().filter(looks_alike).count();
        let start = text.len();
        // A chain of arguments comes back here after the cut.
        if start > SHOWN_BYTES {
            return;
        }
        text.extend([prefix, name]);
        self.names.mentioned.push(id);
        if hiders > 0 {
            // It is the first name of the path that has been taken.
            text.insert_str(
                start + prefix.find('.').unwrap_or(name.len()),
                &format!("/{}", hiders + 1),
            );
        }
    }

    fn write_record(
        &mut self,
        fields: &[(crate::base::Name, Type)],
        rest: Option<Type>,
        text: &mut String,
    ) {
        let is_formal = self.is_trace && self.language == Language::Course;
        let separator = &[if is_formal { "," } else { ";" }, self.space()].concat();
        text.push('{');
        for (index, (label, ty)) in fields.iter().take(self.budget + 1).enumerate() {
            text.extend([if index == 0 { "" } else { separator }, label, " : "]);
            self.write(*ty, Position::Anywhere, text);
            if text.len() > SHOWN_BYTES {
                break;
            }
        }
        if let Some(row) = rest {
            text.push_str(if fields.is_empty() { ".." } else { "; .." });
            if self.is_trace || self.shared_rows.contains(&row) {
                self.write_variable(row, text);
            }
        }
        text.push('}');
    }

    fn write_variable(&mut self, variable: Type, text: &mut String) {
        if text.len() > SHOWN_BYTES {
            return;
        }
        if self.names.blank == Some(variable) {
            return text.push('_');
        }
        if let Some(weak) =
            self.weak.as_mut().filter(|_| self.types.level(variable) == Some(Level::TOP))
        {
            let next = weak.len() + 1;
            let numbered = || format!("weak{}", weak.entry(variable).or_insert(next));
            return text.extend([
                "'_",
                &self.names.given.get(&variable).cloned().unwrap_or_else(numbered),
            ]);
        }
        let is_numbered = self.is_trace && self.language == Language::Course;
        let Names { given, taken, .. } = &mut *self.names;
        let name = given.entry(variable).or_insert_with(|| {
            let spell = |number: usize| match (number / 26, char::from(b'a' + (number % 26) as u8))
            {
                _ if is_numbered => format!("t{}", number + 1),
                (0, letter) => letter.to_string(),
                (round, letter) => format!("{letter}{round}"),
            };
            // Only annotations take names out of order, so the search need not start far back.
            let start = taken.len().saturating_sub(26);
            (start..)
                .map(spell)
                .find(|name| !meter::spend(8) || taken.insert(name.clone()))
                .unwrap_or_default()
        });
        text.extend([if is_numbered || self.language == Language::Poly { "" } else { "'" }, name]);
    }
}
