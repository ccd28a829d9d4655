//! The standard library as the checker sees it: a table of names, whose types are read on first use.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::exception::Exception;
use microcaml_runtime::library::{self, Primitive};

use super::context::{ConstructorId, Context, FieldId};
use super::scope::{Meaning, Table};
use crate::base::bounds::Limit;
use crate::base::{Name, meter};
use crate::ml::library::{Written, split};
use crate::ml::problem::Namespace;
use crate::ml::syntax::parse_signature;
use crate::ml::syntax::tree::{Tree, TypeExprId, TypeExprKind};
use crate::types::{
    Constructor, DeclarationId, Level, Node, Representation, Type, Types, predefined,
};

/// Other names of predefined types. Each brings the type's constructors into its module.
const TYPE_ALIASES: [(&str, DeclarationId); 20] = [
    ("Int.t", DeclarationId::INT),
    ("Int32.t", DeclarationId::INT32),
    ("Int64.t", DeclarationId::INT64),
    ("Nativeint.t", DeclarationId::NATIVEINT),
    ("Float.t", DeclarationId::FLOAT),
    ("Float.fpclass", DeclarationId::FPCLASS),
    ("Float.Array.t", DeclarationId::FLOATARRAY),
    ("Float.ArrayLabels.t", DeclarationId::FLOATARRAY),
    ("Bool.t", DeclarationId::BOOL),
    ("Unit.t", DeclarationId::UNIT),
    ("Char.t", DeclarationId::CHAR),
    ("String.t", DeclarationId::STRING),
    ("Bytes.t", DeclarationId::BYTES),
    ("List.t", DeclarationId::LIST),
    ("Array.t", DeclarationId::ARRAY),
    ("Option.t", DeclarationId::OPTION),
    ("Result.t", DeclarationId::RESULT),
    ("Printexc.t", DeclarationId::EXN),
    ("Scanf.Scanning.scanbuf", DeclarationId::SCANBUF),
    ("Scanf.Scanning.file_name", DeclarationId::STRING),
];

/// A name inside its modules, which have dots between them.
type Listed = (&'static str, Name, Meaning);

/// Every name of the library. It mentions no `Type`, so one table serves all of a thread's programs.
pub(super) fn table() -> Rc<Table> {
    thread_local! {
        static TABLE: Rc<Table> = Rc::new(meter::without_charge(build_table));
    }
    // It is gone if a destructor compiles while the thread exits.
    TABLE.try_with(Rc::clone).unwrap_or_else(|_| Rc::new(meter::without_charge(build_table)))
}

fn listed(path: &'static str, meaning: Meaning) -> Listed {
    let (module, name) = split(path);
    (module, name.into(), meaning)
}

fn build_table() -> Table {
    let mut all: Vec<Listed> = Vec::new();
    for primitive in library::public() {
        all.extend(primitive.names.iter().map(|path| listed(path, Meaning::Primitive(primitive))));
    }
    let public = Written::all().iter().filter(|own| own.is_public());
    all.extend(public.map(|own| (own.module, own.name.into(), Meaning::Written(own))));
    let types = Types::new();
    for (path, id) in predefined::ALL.iter().map(|ty| (ty.path, ty.id)).chain(TYPE_ALIASES) {
        let (module, _) = split(path);
        all.push(listed(path, Meaning::Type(id)));
        for (index, case) in types[id].constructors().iter().enumerate() {
            all.push((
                module,
                case.name.clone(),
                Meaning::Constructor(ConstructorId::Variant(id, index)),
            ));
        }
        for (index, field) in types[id].fields().iter().enumerate() {
            all.push((module, field.name.clone(), Meaning::Field(FieldId { record: id, index })));
        }
    }
    for exception in Exception::ALL {
        let path =
            exception.name().trim_start_matches("Stdlib.").trim_start_matches("Camlinternal");
        all.push(listed(path, Meaning::Constructor(ConstructorId::Exception(*exception as u32))));
    }
    let mut root = table_of(all);
    root.add("Stdlib".into(), Meaning::Module(Rc::new(root.clone())), false);
    root
}

fn table_of(entries: Vec<Listed>) -> Table {
    let mut table = Table::default();
    let mut modules = BTreeMap::<&str, Vec<_>>::new();
    for (path, name, meaning) in entries {
        match path.split_once('.').unwrap_or((path, "")) {
            ("", _) => table.add(name, meaning, false),
            (module, rest) => modules.entry(module).or_default().push((rest, name, meaning)),
        }
    }
    for (name, entries) in modules {
        table.add(name.into(), Meaning::Module(Rc::new(table_of(entries))), false);
    }
    table
}

/// The library's module at `path`.
pub(crate) fn module_at<'t>(root: &'t Table, path: &str) -> Option<&'t Table> {
    path.split_terminator('.').try_fold(root, |outer, name| {
        match outer.item(Namespace::Module, name)? {
            Meaning::Module(inner) => Some(&**inner),
            _ => None,
        }
    })
}

pub(super) fn exceptions(types: &mut Types) -> Vec<Constructor> {
    let place = types.add(Node::Tuple([Type::STRING, Type::INT, Type::INT].into()));
    let constructor = |exception: &Exception| Constructor {
        name: Name::from(exception.name()),
        arguments: match exception.argument() {
            "" => Vec::new(),
            "string" => vec![Type::STRING],
            "exn" => vec![Type::EXN],
            _ => vec![place],
        },
        representation: Representation::Exception(*exception as u32),
    };
    Exception::ALL.iter().map(constructor).collect()
}

impl Context {
    /// A primitive's type scheme.
    pub(crate) fn signature(&mut self, primitive: &'static Primitive) -> Type {
        self.library_type("", primitive.signature)
    }

    /// The same, for a value that is written in `ml`.
    pub(crate) fn written_signature(&mut self, written: &'static Written) -> Type {
        self.library_type(written.module, written.signature)
    }

    /// The type scheme of the library's value at `path`, such as `List.rev`.
    pub(crate) fn library_scheme(&mut self, path: &'static str) -> Option<Type> {
        let (module, name) = split(path);
        let library = self.scope.library.clone();
        self.scheme_of(module_at(&library, module)?.item(Namespace::Value, name)?)
    }

    /// The type that `text` spells inside `module`.
    fn library_type(&mut self, module: &'static str, text: &'static str) -> Type {
        if let Some(ty) = self.signatures.get(&(module, text)) {
            return *ty;
        }
        // A test parses every signature, so only a lack of stack can stop this.
        let Ok((tree, root)) = meter::without_charge(|| parse_signature(text)) else {
            meter::exhaust(Limit::Stack);
            return self.types.fresh(Level::GENERIC);
        };
        let library = table();
        let scopes = [module_at(&library, module).unwrap_or(&library), &library];
        let ty =
            Reader { types: &mut self.types, tree: &tree, scopes, variables: HashMap::default() }
                .read(root);
        self.signatures.insert((module, text), ty);
        self.signatures_in_order.push((module, text));
        ty
    }
}

/// Not `Checker::annotation`, since the program may have given `list` or `int` another meaning.
struct Reader<'a> {
    types: &'a mut Types,
    tree: &'a Tree,
    /// The inner first.
    scopes: [&'a Table; 2],
    variables: HashMap<Name, Type>,
}

impl Reader<'_> {
    fn read(&mut self, id: TypeExprId) -> Type {
        let Reader { tree, scopes, .. } = *self;
        let read = |id: &TypeExprId| self.read(*id);
        let node = match &tree[id].kind {
            TypeExprKind::Arrow(label, parameter, result) => {
                let [parameter, result] = [parameter, result].map(read);
                return self.types.written_arrow(label, parameter, result);
            }
            TypeExprKind::Tuple(items) => Node::Tuple(items.iter().map(read).collect()),
            TypeExprKind::Named(path, arguments) => {
                let find =
                    |scope: &&Table| meter::without_charge(|| scope.find(Namespace::Type, path));
                let Some(Meaning::Type(id)) = scopes.iter().find_map(find) else {
                    unreachable!("a test reads every signature, and `{path}` is in one")
                };
                Node::Named(id, arguments.iter().map(read).collect())
            }
            TypeExprKind::Variable(name) => {
                return *self
                    .variables
                    .entry(name.clone())
                    .or_insert_with(|| self.types.fresh(Level::GENERIC));
            }
            _ => return self.types.fresh(Level::GENERIC),
        };
        self.types.add(node)
    }
}
