//! Values as text, as OCaml's toplevel shows them.

use foldhash::HashSet;
use microcaml_runtime::format::{char_literal, float_literal, string_literal};
use microcaml_runtime::{Label, Value, exception};

use crate::base::bounds::{SOURCE_BYTES, deep};
use crate::base::layout::{BREAK, CLOSE, OPEN};
use crate::base::{Language, Name, meter};
use crate::ml::check::context::{ConstructorId, Context};
use crate::ml::check::scope::Meaning;
use crate::ml::problem::Namespace;
use crate::types::{Constructor, DeclarationId, Definition, Node, Representation, Type};

/// How much of a large value to show before `...`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// 300 parts, 100 deep.
    Toplevel,
    /// Up to 64 MiB of text, 10,000 deep.
    Full,
}

/// The state of a lazy value that has its content, as `lazy.ml` numbers it.
const FORCED: i64 = 1;

const MOST_BYTES: usize = 64 << 20;

struct ValuePrinter<'c> {
    context: &'c mut Context,
    text: String,
    parts_left: usize,
    depth_left: usize,
    /// The addresses of the objects that are being printed.
    open: HashSet<usize>,
    is_cut: bool,
}

/// With the marks that `layout` reads.
pub(crate) fn show_value(context: &mut Context, value: &Value, ty: Type, detail: Detail) -> String {
    let (parts_left, depth_left) =
        if detail == Detail::Toplevel { (300, 100) } else { (usize::MAX, 10_000) };
    meter::begin(SOURCE_BYTES);
    // Looking inside declared types makes new ones, which are not needed afterwards.
    let checkpoint = context.types.checkpoint();
    let mut printer = ValuePrinter {
        context,
        text: String::new(),
        parts_left,
        depth_left,
        open: HashSet::default(),
        is_cut: false,
    };
    printer.value(value, ty, false);
    let text = printer.text;
    context.types.roll_back(checkpoint);
    text
}

impl ValuePrinter<'_> {
    fn value(&mut self, value: &Value, ty: Type, is_argument: bool) {
        self.is_cut = self.parts_left == 0
            || self.depth_left == 0
            || self.text.len() > MOST_BYTES
            || meter::is_spent();
        if self.is_cut {
            return self.text.push_str("...");
        }
        let address = value.small_int().is_none().then(|| value.identity());
        if address.is_some_and(|address| !self.open.insert(address)) {
            return self.text.push_str("<cycle>");
        }
        self.parts_left -= 1;
        self.depth_left -= 1;
        deep(|| self.by_type(value, ty, is_argument));
        self.depth_left += 1;
        self.is_cut = false;
        if let Some(address) = address {
            self.open.remove(&address);
        }
    }

    /// Items between brackets, each with a label that may be empty.
    fn group(
        &mut self,
        [open, separator, close]: [&str; 3],
        items: impl Iterator<Item = (String, Value, Type)>,
    ) {
        self.text.extend([OPEN[open.len()], open]);
        for (index, (label, value, ty)) in items.enumerate() {
            self.text.extend(if index == 0 { ["", ""] } else { [separator, BREAK] });
            if !label.is_empty() {
                self.text.extend([OPEN[1], &label, BREAK, "=", BREAK]);
            }
            self.value(&value, ty, false);
            self.text.extend((!label.is_empty()).then_some(CLOSE));
            if self.is_cut {
                break;
            }
        }
        self.text.extend([close, CLOSE]);
    }

    fn tuple(&mut self, values: &[Value], types: &[Type]) {
        self.group(
            ["(", ",", ")"],
            values.iter().zip(types).map(|(value, ty)| (String::new(), value.clone(), *ty)),
        );
    }

    fn list(&mut self, mut list: &Value, ty: Type) {
        let mut cells = Vec::new();
        self.text.extend([OPEN[1], "["]);
        while let [item, rest] = list.fields() {
            self.value(item, ty, false);
            if self.is_cut || rest.fields().is_empty() {
                break;
            }
            self.text.extend([";", BREAK]);
            if !self.open.insert(rest.identity()) {
                self.text.push_str("<cycle>");
                break;
            }
            cells.push(rest.identity());
            list = rest;
        }
        self.text.extend(["]", CLOSE]);
        for cell in cells {
            self.open.remove(&cell);
        }
    }

    fn by_type(&mut self, value: &Value, ty: Type, is_argument: bool) {
        use DeclarationId as D;
        let is_poly = self.context.language == Language::Poly;
        let number = |text: String| {
            if is_argument && text.starts_with('-') { format!("({text})") } else { text }
        };
        let text = match self.context.types.view(ty) {
            Node::Variable(_) if is_poly => "<<closure>>".to_owned(),
            Node::Variable(_) => "<poly>".to_owned(),
            Node::Arrow(..) => if is_poly { "<<closure>>" } else { "<fun>" }.to_owned(),
            Node::Tuple(items) => return self.tuple(value.fields(), &items),
            Node::Record(fields, _) => {
                let field = |(name, ty): &(Name, Type)| {
                    Some((
                        name.to_string(),
                        value.field(value.position_of(Label::of(name))?).clone(),
                        *ty,
                    ))
                };
                return self.group(["{", ";", "}"], fields.iter().filter_map(field));
            }
            Node::Named(D::INT, _) => number(value.as_int().to_string()),
            Node::Named(D::INT32, _) => number(format!("{}l", value.as_int())),
            Node::Named(D::INT64, _) => number(format!("{}L", value.as_int())),
            Node::Named(D::NATIVEINT, _) => number(format!("{}n", value.as_int())),
            Node::Named(D::BYTES, _) => {
                return self.constructor(
                    "Bytes.of_string",
                    &[value.record_field(0)],
                    &[Type::STRING],
                    is_argument,
                );
            }
            Node::Named(D::LAZY, content) if value.record_field(0).as_int() == FORCED => {
                return self.constructor("lazy", &[value.record_field(1)], &content, is_argument);
            }
            Node::Named(D::LAZY, _) => "<lazy>".to_owned(),
            Node::Named(D::FLOAT, _) => number(float_literal(value.as_float())),
            Node::Named(D::BOOL, _) if is_poly => {
                if value.is_true() { "True" } else { "False" }.to_owned()
            }
            Node::Named(D::BOOL, _) => value.is_true().to_string(),
            Node::Named(D::CHAR, _) => char_literal(value.as_int() as u8),
            Node::Named(D::STRING, _) => string_literal(value.bytes()),
            Node::Named(D::UNIT, _) => "()".to_owned(),
            Node::Named(D::LIST, item) => return self.list(value, item[0]),
            Node::Named(D::ARRAY, item) => {
                return self.group(
                    ["[|", ";", "|]"],
                    value.slots().iter().map(|slot| (String::new(), slot.get(), item[0])),
                );
            }
            Node::Named(D::EXN, _) => {
                let Constructor { name, arguments, .. } = self.context.exceptions
                    [value.field(exception::NUMBER).as_int() as usize]
                    .clone();
                return self.constructor(
                    &name,
                    &value.fields()[exception::ARGUMENTS..],
                    &arguments,
                    is_argument,
                );
            }
            Node::Named(id, arguments) => return self.declared(value, id, &arguments, is_argument),
        };
        self.text.push_str(&text);
    }

    /// `name`, with its modules unless it is in scope as it is.
    fn qualified(&self, id: DeclarationId, namespace: Namespace, name: &str) -> String {
        let is_ours = |meaning: &Meaning| match *meaning {
            Meaning::Constructor(ConstructorId::Variant(owner, _)) => owner == id,
            Meaning::Field(field) => field.record == id,
            _ => false,
        };
        let is_plain = self.context.types[id].is_inline
            || self.context.scope.meanings(namespace, name).next().is_some_and(is_ours);
        format!("{}{name}", if is_plain { "" } else { &self.context.types[id].prefix })
    }

    fn declared(
        &mut self,
        value: &Value,
        id: DeclarationId,
        arguments: &[Type],
        is_argument: bool,
    ) {
        let definition = self.context.types[id].definition.clone();
        let reveals = self.context.types[id].reveals;
        let mut specialize = |ty: &Type| self.context.types.specialize(id, arguments, *ty);
        match &definition {
            Definition::Record(fields) => {
                let types: Vec<Type> = fields.iter().map(|field| specialize(&field.ty)).collect();
                let first = self.qualified(id, Namespace::Field, &fields[0].name);
                let labels = [first]
                    .into_iter()
                    .chain(fields[1..].iter().map(|field| field.name.to_string()));
                self.group(
                    ["{", ";", "}"],
                    labels
                        .zip(types)
                        .enumerate()
                        .map(|(index, (label, ty))| (label, value.record_field(index), ty)),
                );
            }
            Definition::Variant(constructors) => {
                let built = value.tag().map_or_else(
                    || Representation::Constant(value.as_int() as u32),
                    Representation::Block,
                );
                let Some(constructor) =
                    constructors.iter().find(|constructor| constructor.representation == built)
                else {
                    return;
                };
                let types: Vec<Type> = constructor.arguments.iter().map(specialize).collect();
                self.constructor(
                    &self.qualified(id, Namespace::Constructor, &constructor.name),
                    value.fields(),
                    &types,
                    is_argument,
                );
            }
            _ => match reveals.as_ref().map(specialize) {
                Some(revealed) => self.by_type(value, revealed, is_argument),
                None => self.text.push_str("<abstr>"),
            },
        }
    }

    fn constructor(&mut self, name: &str, values: &[Value], types: &[Type], is_argument: bool) {
        let Some(last) = types.len().checked_sub(1) else { return self.text.push_str(name) };
        self.text.extend(if is_argument { [OPEN[1], "("] } else { ["", ""] });
        self.text.extend([OPEN[1], name, BREAK, if last > 0 { "(" } else { "" }]);
        for (index, (value, ty)) in values.iter().zip(types).enumerate() {
            self.text.extend(if index == 0 { ["", ""] } else { [",", BREAK] });
            self.value(value, *ty, last == 0);
            if self.is_cut {
                break;
            }
        }
        self.text.extend([if last > 0 { ")" } else { "" }, CLOSE]);
        self.text.extend(if is_argument { [")", CLOSE] } else { ["", ""] });
    }
}
