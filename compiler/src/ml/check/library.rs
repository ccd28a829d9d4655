//! The standard library as the checker sees it, read from the runtime's declarations.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::exception::Exception;
use microcaml_runtime::library::{self, Primitive};

use super::context::{ConstructorId, Context, FieldId};
use super::scope::{Meaning, Table};
use crate::base::bounds::Limit;
use crate::base::{Name, meter};
use crate::ml::syntax::parse_signature;
use crate::ml::syntax::tree::{Tree, TypeExprId, TypeExprKind};
use crate::types::{
    Constructor, DeclarationId, Level, Node, Representation, Type, Types, predefined,
};

/// The modules that name a predefined type `t`.
const TYPE_ALIASES: [(&str, DeclarationId); 9] = [
    ("Int.t", DeclarationId::INT),
    ("Float.t", DeclarationId::FLOAT),
    ("Bool.t", DeclarationId::BOOL),
    ("Char.t", DeclarationId::CHAR),
    ("String.t", DeclarationId::STRING),
    ("List.t", DeclarationId::LIST),
    ("Array.t", DeclarationId::ARRAY),
    ("Option.t", DeclarationId::OPTION),
    ("Result.t", DeclarationId::RESULT),
];

/// Every name of the library. It mentions no `Type`, so one table serves all of a thread's programs.
pub(super) fn table() -> Rc<Table> {
    thread_local! {
        static TABLE: Rc<Table> = Rc::new(meter::without_charge(build_table));
    }
    // It is gone if a destructor compiles while the thread exits.
    TABLE.try_with(Rc::clone).unwrap_or_else(|_| Rc::new(meter::without_charge(build_table)))
}

fn build_table() -> Table {
    let values = library::public().flat_map(|primitive| {
        primitive.names.iter().map(move |name| (*name, Meaning::Primitive(primitive)))
    });
    let types = predefined::ALL.iter().map(|ty| (ty.path, ty.id)).chain(TYPE_ALIASES);
    let exceptions = Exception::ALL.iter().map(|exception| {
        (
            exception.name().trim_start_matches("Stdlib."),
            ConstructorId::Exception(*exception as u32),
        )
    });
    let constructors = [
        ("None", DeclarationId::OPTION, 0),
        ("Some", DeclarationId::OPTION, 1),
        ("Ok", DeclarationId::RESULT, 0),
        ("Error", DeclarationId::RESULT, 1),
    ];
    let constructors =
        constructors.into_iter().map(|(name, id, index)| (name, ConstructorId::Variant(id, index)));
    let all = values
        .chain(types.map(|(name, id)| (name, Meaning::Type(id))))
        .chain(exceptions.chain(constructors).map(|(name, id)| (name, Meaning::Constructor(id))))
        .chain([("contents", Meaning::Field(FieldId { record: DeclarationId::REF, index: 0 }))]);

    let mut root = table_of(all.collect());
    root.add("Stdlib".into(), Meaning::Module(Rc::new(root.clone())), false);
    root
}

fn table_of(entries: Vec<(&str, Meaning)>) -> Table {
    let mut table = Table::default();
    let mut modules = BTreeMap::<&str, Vec<_>>::new();
    for (path, meaning) in entries {
        match path.split_once('.').filter(|_| path.starts_with(char::is_uppercase)) {
            Some((module, rest)) => modules.entry(module).or_default().push((rest, meaning)),
            None => table.add(path.into(), meaning, false),
        }
    }
    for (name, entries) in modules {
        table.add(name.into(), Meaning::Module(Rc::new(table_of(entries))), false);
    }
    table
}

pub(super) fn exceptions(types: &mut Types) -> Vec<Constructor> {
    let place = types.add(Node::Tuple([Type::STRING, Type::INT, Type::INT].into()));
    let constructor = |exception: &Exception| Constructor {
        name: Name::from(exception.name()),
        arguments: match exception.argument() {
            "" => Vec::new(),
            "string" => vec![Type::STRING],
            _ => vec![place],
        },
        representation: Representation::Exception(*exception as u32),
    };
    Exception::ALL.iter().map(constructor).collect()
}

impl Context {
    /// A primitive's type scheme.
    pub(crate) fn signature(&mut self, primitive: &'static Primitive) -> Type {
        if let Some(ty) = self.signatures.get(primitive.signature) {
            return *ty;
        }
        let parsed = meter::without_charge(|| parse_signature(primitive.signature));
        // A test parses every signature, so only a lack of stack can stop this.
        let Ok((tree, root)) = parsed else {
            meter::exhaust(Limit::Stack);
            return self.types.fresh(Level::GENERIC);
        };
        let ty = read_signature(&mut self.types, &tree, root, &mut HashMap::default());
        self.signatures.insert(primitive.signature, ty);
        self.signatures_in_order.push(primitive);
        ty
    }
}

/// Not `Checker::annotation`, since the program may have given `list` or `int` another meaning.
fn read_signature(
    types: &mut Types,
    tree: &Tree,
    id: TypeExprId,
    variables: &mut HashMap<Name, Type>,
) -> Type {
    let read = |id: &TypeExprId| read_signature(types, tree, *id, variables);
    let node = match &tree[id].kind {
        TypeExprKind::Arrow(label, parameter, result) => {
            let [parameter, result] = [parameter, result].map(read);
            return types.written_arrow(label, parameter, result);
        }
        TypeExprKind::Tuple(items) => Node::Tuple(items.iter().map(read).collect()),
        TypeExprKind::Named(path, arguments) => {
            let name = path.to_string();
            let entry = predefined::ALL
                .iter()
                .find(|entry| entry.path == name)
                .expect("a test reads every signature");
            Node::Named(entry.id, arguments.iter().map(read).collect())
        }
        TypeExprKind::Variable(name) => {
            return *variables.entry(name.clone()).or_insert_with(|| types.fresh(Level::GENERIC));
        }
        _ => return types.fresh(Level::GENERIC),
    };
    types.add(node)
}
