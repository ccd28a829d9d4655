//! The functions that every MyPL program has, and the sets of types that they and the operators take.

use super::tree::{Base, Type};

/// A set of types.
#[derive(Clone, Copy)]
pub(super) struct Accepts {
    pub(super) words: &'static str,
    pub(super) test: fn(&Type) -> bool,
}

pub(super) struct BuiltIn {
    pub(super) name: &'static str,
    /// What each takes besides `null`.
    pub(super) parameters: &'static [Accepts],
    pub(super) result: Base,
}

macro_rules! one_of {
    ($words:literal: $($base:ident)|+) => {
        Accepts { words: $words, test: |ty| !ty.is_array && matches!(ty.base, $(Base::$base)|+) }
    };
}

impl Accepts {
    pub(super) const BOOL: Accepts = one_of!("`bool`": Bool);
    pub(super) const NUMBER: Accepts = one_of!("`int` or `double`": Int | Double);
    pub(super) const ORDERED: Accepts =
        one_of!("`int`, `double`, `char` or `string`": Int | Double | Char | String);
    pub(super) const STRUCT: Accepts =
        Accepts { words: "a struct", test: |ty| ty.is_reference() && !ty.is_array };
    const INT: Accepts = one_of!("`int`": Int);
    const STRING: Accepts = one_of!("`string`": String);
    const PRINTABLE: Accepts =
        Accepts { words: "a type that is no struct or array", test: |ty| !ty.is_reference() };
    const SEQUENCE: Accepts = Accepts {
        words: "`string` or an array",
        test: |ty| ty.is_array || ty.base == Base::String,
    };
}

const ALL: &[BuiltIn] = &[
    BuiltIn { name: "print", parameters: &[Accepts::PRINTABLE], result: Base::Void },
    BuiltIn { name: "input", parameters: &[], result: Base::String },
    BuiltIn {
        name: "to_string",
        parameters: &[one_of!("`int`, `double` or `char`": Int | Double | Char)],
        result: Base::String,
    },
    BuiltIn {
        name: "to_int",
        parameters: &[one_of!("`double` or `string`": Double | String)],
        result: Base::Int,
    },
    BuiltIn {
        name: "to_double",
        parameters: &[one_of!("`int` or `string`": Int | String)],
        result: Base::Double,
    },
    BuiltIn { name: "length", parameters: &[Accepts::SEQUENCE], result: Base::Int },
    BuiltIn { name: "get", parameters: &[Accepts::INT, Accepts::STRING], result: Base::Char },
    BuiltIn {
        name: "concat",
        parameters: &[Accepts::STRING, Accepts::STRING],
        result: Base::String,
    },
];

impl BuiltIn {
    pub(super) fn named(name: &str) -> Option<&'static BuiltIn> {
        ALL.iter().find(|built_in| built_in.name == name)
    }
}

pub(super) fn names<'n>() -> impl Iterator<Item = &'n str> {
    ALL.iter().map(|built_in| built_in.name)
}
