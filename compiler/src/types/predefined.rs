//! The types that every program starts with. They have the same numbers in every table.

use super::{DeclarationId, Definition, Field, Level, Type, Types};

pub(crate) struct Predefined {
    pub(crate) id: DeclarationId,
    /// Its qualified name.
    pub(crate) path: &'static str,
    arity: usize,
}

macro_rules! predefined {
    ($($constant:ident = $name:literal / $arity:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($constant,)* FIRST_DECLARED }

        impl DeclarationId {
            $(#[doc = concat!("`", $name, "`")] pub const $constant: DeclarationId = DeclarationId(Number::$constant as u32);)*
            /// The first type that a program declares itself.
            pub const FIRST_DECLARED: DeclarationId = DeclarationId(Number::FIRST_DECLARED as u32);
        }

        pub(crate) const ALL: &[Predefined] =
            &[$(Predefined { id: DeclarationId::$constant, path: $name, arity: $arity },)*];
    };
}

predefined! {
    INT = "int" / 0,
    FLOAT = "float" / 0,
    BOOL = "bool" / 0,
    CHAR = "char" / 0,
    STRING = "string" / 0,
    UNIT = "unit" / 0,
    EXN = "exn" / 0,
    LIST = "list" / 1,
    ARRAY = "array" / 1,
    OPTION = "option" / 1,
    RESULT = "result" / 2,
    REF = "ref" / 1,
    FORMAT4 = "format4" / 4,
    FORMAT = "format" / 3,
    IN_CHANNEL = "in_channel" / 0,
    OUT_CHANNEL = "out_channel" / 0,
    HASHTBL = "Hashtbl.t" / 2,
    BUFFER = "Buffer.t" / 0,
    QUEUE = "Queue.t" / 1,
    STACK = "Stack.t" / 1,
    RANDOM = "Random.State.t" / 0,
    INT32 = "int32" / 0,
    INT64 = "int64" / 0,
    NATIVEINT = "nativeint" / 0,
    BYTES = "bytes" / 0,
    FLOATARRAY = "floatarray" / 0,
    FORMAT6 = "format6" / 6,
    LAZY = "lazy_t" / 1,
    LAZY_T = "Lazy.t" / 1,
    SEQ = "Seq.t" / 1,
    SEQ_NODE = "Seq.node" / 1,
    EITHER = "Either.t" / 2,
    UCHAR = "Uchar.t" / 0,
    COMPLEX = "Complex.t" / 0,
    FPCLASS = "fpclass" / 0,
    OPEN_FLAG = "open_flag" / 0,
    STATISTICS = "Hashtbl.statistics" / 0,
    BACKEND = "Sys.backend_type" / 0,
    SCANBUF = "Scanf.Scanning.in_channel" / 0,
    SCANNER = "Scanf.scanner" / 4,
}

/// The types without parameters come first, so each has the number of its declaration.
impl Type {
    pub(crate) const INT: Type = Type(DeclarationId::INT.0);
    pub(crate) const FLOAT: Type = Type(DeclarationId::FLOAT.0);
    pub(crate) const BOOL: Type = Type(DeclarationId::BOOL.0);
    pub(crate) const CHAR: Type = Type(DeclarationId::CHAR.0);
    pub(crate) const STRING: Type = Type(DeclarationId::STRING.0);
    pub(crate) const UNIT: Type = Type(DeclarationId::UNIT.0);
    pub(crate) const EXN: Type = Type(DeclarationId::EXN.0);
}

pub(super) fn declare(types: &mut Types) {
    use DeclarationId as D;
    for Predefined { id, .. } in ALL.iter().take_while(|ty| ty.arity == 0) {
        types.apply(*id, &[]);
    }
    for Predefined { id, path, arity } in ALL {
        let (prefix, name) = path.split_at(path.rfind('.').map_or(0, |dot| dot + 1));
        let parameters: Vec<Type> = (0..*arity).map(|_| types.fresh(Level::GENERIC)).collect();
        let definition = definition_of(types, *id, &parameters);
        types.declare(name.into(), prefix.into(), parameters, None);
        if let Some(definition) = definition {
            types.define(*id, definition);
        }
        let is_covariant = matches!(
            *id,
            D::LIST
                | D::OPTION
                | D::RESULT
                | D::LAZY
                | D::LAZY_T
                | D::SEQ
                | D::SEQ_NODE
                | D::EITHER
        );
        types.declaration_mut(*id).covariant.fill(is_covariant);
    }
}

/// `None` if it is abstract.
fn definition_of(types: &mut Types, id: DeclarationId, parameters: &[Type]) -> Option<Definition> {
    use DeclarationId as D;
    let variant = |cases: &[(&str, &[Type])]| {
        Definition::variant(
            cases.iter().map(|(name, arguments)| ((*name).into(), arguments.to_vec())),
        )
    };
    let constants =
        |names: &str| Definition::variant(names.split(' ').map(|name| (name.into(), Vec::new())));
    let record = |fields: &[(&str, Type)]| {
        let field = |&(name, ty): &(&str, Type)| Field {
            name: name.into(),
            ty,
            is_mutable: id == D::REF,
            is_polymorphic: false,
        };
        Definition::Record(fields.iter().map(field).collect())
    };
    Some(match (id, parameters) {
        (D::OPTION, &[item]) => variant(&[("None", &[]), ("Some", &[item])]),
        (D::RESULT, &[ok, error]) => variant(&[("Ok", &[ok]), ("Error", &[error])]),
        (D::EITHER, &[left, right]) => variant(&[("Left", &[left]), ("Right", &[right])]),
        (D::REF, &[content]) => record(&[("contents", content)]),
        (D::COMPLEX, _) => record(&[("re", Type::FLOAT), ("im", Type::FLOAT)]),
        (D::FORMAT, &[a, b, c]) => Definition::Alias(types.apply(D::FORMAT4, &[a, b, c, c])),
        (D::FORMAT4, &[a, b, c, d]) => {
            Definition::Alias(types.apply(D::FORMAT6, &[a, b, c, c, c, d]))
        }
        (D::LAZY_T, _) => Definition::Alias(types.apply(D::LAZY, parameters)),
        (D::SEQ, _) => {
            let node = types.apply(D::SEQ_NODE, parameters);
            Definition::Alias(types.arrow(Type::UNIT, node))
        }
        (D::SEQ_NODE, &[item]) => {
            variant(&[("Nil", &[]), ("Cons", &[item, types.apply(D::SEQ, parameters)])])
        }
        (D::FPCLASS, _) => constants("FP_normal FP_subnormal FP_zero FP_infinite FP_nan"),
        (D::OPEN_FLAG, _) => constants(
            "Open_rdonly Open_wronly Open_append Open_creat Open_trunc Open_excl Open_binary \
             Open_text Open_nonblock",
        ),
        (D::STATISTICS, _) => record(&[
            ("num_bindings", Type::INT),
            ("num_buckets", Type::INT),
            ("max_bucket_length", Type::INT),
            ("bucket_histogram", types.apply(D::ARRAY, &[Type::INT])),
        ]),
        (D::BACKEND, _) => {
            variant(&[("Native", &[]), ("Bytecode", &[]), ("Other", &[Type::STRING])])
        }
        (D::SCANNER, &[a, b, c, d]) => {
            let [input, receiver] = [types.apply(D::SCANBUF, &[]), types.arrow(a, d)];
            let format = types.apply(D::FORMAT6, &[a, input, b, c, receiver, d]);
            Definition::Alias(types.arrow(format, c))
        }
        _ => return None,
    })
}
