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
    for Predefined { id, .. } in ALL.iter().take_while(|ty| ty.arity == 0) {
        types.apply(*id, &[]);
    }
    for Predefined { id, path, arity } in ALL {
        let (prefix, name) = path.split_at(path.rfind('.').map_or(0, |dot| dot + 1));
        let parameters: Vec<Type> = (0..*arity).map(|_| types.fresh(Level::GENERIC)).collect();
        types.declare(name.into(), prefix.into(), parameters.clone(), None);
        let definition = match (*id, &parameters[..]) {
            (DeclarationId::OPTION, [item]) => {
                Definition::variant([("None".into(), vec![]), ("Some".into(), vec![*item])])
            }
            (DeclarationId::RESULT, [ok, error]) => {
                Definition::variant([("Ok".into(), vec![*ok]), ("Error".into(), vec![*error])])
            }
            (DeclarationId::REF, [ty]) => Definition::Record(
                [Field {
                    name: "contents".into(),
                    ty: *ty,
                    is_mutable: true,
                    is_polymorphic: false,
                }]
                .into(),
            ),
            (DeclarationId::FORMAT, [a, b, c]) => {
                Definition::Alias(types.apply(DeclarationId::FORMAT4, &[*a, *b, *c, *c]))
            }
            _ => Definition::Abstract,
        };
        types.define(*id, definition);
        types.declaration_mut(*id).covariant.fill(matches!(
            *id,
            DeclarationId::LIST | DeclarationId::OPTION | DeclarationId::RESULT
        ));
    }
}
