//! How a library function is declared: its names, its ML type and its Rust body, once.
//!
//! The Rust signature tells both back ends how to call it. The evaluator goes through a generated
//! `entry`; native code calls the function itself, with unboxed arguments.

use crate::{Outcome, Value, Vm};

/// Calls a primitive with the arguments at the top of the evaluator's registers.
pub type Entry = fn(&mut Vm) -> Outcome;

/// A function or constant of the standard library.
#[derive(Debug)]
pub struct Primitive {
    /// What scripts call it. A name that starts with `%` is for the compiler only.
    pub names: &'static [&'static str],
    /// Its type, in ML syntax.
    pub signature: &'static str,
    /// Its description.
    pub doc: &'static str,
    /// Its Rust path, from the crate's root.
    pub path: &'static str,
    /// Whether its first Rust parameter is the [`Vm`], which it needs in order to call back.
    pub takes_vm: bool,
    /// Its other parameters.
    pub parameters: &'static [Passing],
    /// Its result.
    pub result: Passing,
    /// Whether the result is wrapped in [`Outcome`].
    pub can_fail: bool,
}

impl Primitive {
    /// The first of its names, by which the compiler knows it.
    #[inline]
    pub fn name(&self) -> &'static str {
        self.names[0]
    }
}

impl PartialEq for Primitive {
    fn eq(&self, other: &Primitive) -> bool {
        self.path == other.path
    }
}

/// The Rust type of a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// `()`
    Unit,
    /// `i64`
    Int,
    /// `f64`
    Float,
    /// `bool`
    Bool,
    /// `u8`
    Char,
    /// `&[u8]`
    Bytes,
    /// `&Value`
    Borrowed,
    /// `Value`
    Owned,
}

pub(crate) trait Parameter<'a> {
    const PASSING: Passing;
    fn take(argument: &'a mut Value) -> Self;
}

pub(crate) trait Returned {
    const PASSING: Passing;
    const CAN_FAIL: bool = false;
    fn into_outcome(self) -> Outcome;
}

macro_rules! passed_as {
    ($($passing:ident: $type:ty, $take:expr $(, $give:expr)?;)*) => {$(
        impl<'a> Parameter<'a> for $type {
            const PASSING: Passing = Passing::$passing;
            #[inline(always)]
            fn take(argument: &'a mut Value) -> Self {
                let take: fn(&'a mut Value) -> Self = $take;
                take(argument)
            }
        }
        $(impl Returned for $type {
            const PASSING: Passing = Passing::$passing;
            #[inline(always)]
            fn into_outcome(self) -> Outcome {
                let give: fn(Self) -> Value = $give;
                Ok(give(self))
            }
        })?
    )*};
}

passed_as! {
    Unit: (), |_| (), |()| Value::UNIT;
    Int: i64, |value| value.as_int(), Value::int;
    Float: f64, |value| value.as_float(), Value::float;
    Bool: bool, |value| value.is_true(), |truth| Value::int(truth.into());
    Char: u8, |value| value.as_int() as u8, |byte| Value::int(byte.into());
    Bytes: &'a [u8], |value| value.bytes();
    Borrowed: &'a Value, |value| value;
    Owned: Value, Value::take, |value| value;
}

impl<T: Returned> Returned for Outcome<T> {
    const PASSING: Passing = T::PASSING;
    const CAN_FAIL: bool = true;
    #[inline(always)]
    fn into_outcome(self) -> Outcome {
        self?.into_outcome()
    }
}

/// Declares primitives, and lists them in the module's `ALL`. Each is a Rust function under an
/// `#[ml(names… : type)]` attribute. Beside it comes a module of the same name with its `PRIMITIVE`.
///
/// All are `const` or `#[inline]`, so that a macro's user compiles only those that a script calls.
macro_rules! primitives {
    ($(
        $(#[doc = $doc:literal])*
        #[ml($($name:literal),+ : $signature:literal)]
        fn $function:ident $parameters:tt $(-> $result:ty)? $body:block
    )*) => {
        $(
            $(#[doc = $doc])*
            #[inline]
            pub fn $function $parameters $(-> $result)? $body

            #[doc(hidden)]
            pub mod $function {
                #[allow(unused_imports)]
                use super::*;
                primitives!(@describe $function $parameters [$($name),+] $signature, concat!($($doc),*), ($($result)?));
            }
        )*
        pub(super) const ALL: &[&$crate::library::Primitive] = &[$(&$function::PRIMITIVE),*];
        pub(super) const ENTRIES: &[$crate::library::Entry] = &[$($function::entry),*];
    };
    (@describe $function:ident ($vm:ident: &mut Vm $(, $parameter:ident: $type:ty)* $(,)?) $($rest:tt)*) => {
        primitives!(@entry $function true $vm [$vm,] [$($parameter: $type),*] $($rest)*);
    };
    (@describe $function:ident ($($parameter:ident: $type:ty),* $(,)?) $($rest:tt)*) => {
        primitives!(@entry $function false vm [] [$($parameter: $type),*] $($rest)*);
    };
    (@entry $function:ident $takes_vm:literal $vm:ident [$($leading:tt)*] [$($parameter:ident: $type:ty),*]
        $names:tt $signature:literal, $doc:expr, $result:ty
    ) => {
        #[inline]
        pub fn entry($vm: &mut $crate::Vm) -> $crate::Outcome {
            let [$(mut $parameter),*] = $vm.arguments();
            $crate::library::declare::Returned::into_outcome(super::$function(
                $($leading)* $($crate::library::declare::Parameter::take(&mut $parameter)),*
            ))
        }

        #[allow(unused_parens)]
        pub const PRIMITIVE: $crate::library::Primitive = $crate::library::Primitive {
            names: &$names,
            signature: $signature,
            doc: $doc,
            path: module_path!(),
            takes_vm: $takes_vm,
            parameters: &[$(<$type as $crate::library::declare::Parameter>::PASSING),*],
            result: <$result as $crate::library::declare::Returned>::PASSING,
            can_fail: <$result as $crate::library::declare::Returned>::CAN_FAIL,
        };
    };
}
pub(super) use primitives;
