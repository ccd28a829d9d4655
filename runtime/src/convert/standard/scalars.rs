//! Numbers, booleans, characters, unit and text.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::{crosses, given_as, taken_as};
use crate::convert::host_type::HostType;
use crate::convert::shape::{Base, Node};
use crate::convert::{Converted, receive, send, unfit};
use crate::{Error, Value, own_core};

/// A core that is an `int`.
#[allow(missing_docs)]
pub trait ToInt {
    fn to_int(&self) -> Converted<i64>;
}

/// A core that an `int` can be.
#[allow(missing_docs)]
pub trait FromInt: Sized {
    fn from_int(number: i64) -> Converted<Self>;
}

/// A core that is a `float`.
#[allow(missing_docs)]
pub trait ToFloat {
    fn to_float(&self) -> f64;
}

/// A core that a `float` can be.
#[allow(missing_docs)]
pub trait FromFloat: Sized {
    fn from_float(number: f64) -> Converted<Self>;
}

/// A core that is a `string`.
#[allow(missing_docs)]
pub trait ToText {
    fn with_text<R>(&self, action: impl FnOnce(&str) -> R) -> R;
}

/// A core that a `string` can be.
#[allow(missing_docs)]
pub trait FromText: Sized {
    fn from_text(text: &str) -> Converted<Self>;
}

#[cold]
fn too_wide_for_script(number: &dyn std::fmt::Display) -> Error {
    unfit(format!("{number} does not fit the script's 64-bit `int`"))
}

#[cold]
fn too_wide_for(target: &str, number: &dyn std::fmt::Debug) -> Error {
    unfit(format!("the script's number {number:?} does not fit `{target}`"))
}

// One body serves the types that need converting and the one that does not.
macro_rules! integers {
    ($($type:ty),*) => {$(
        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
        impl ToInt for $type {
            #[inline]
            fn to_int(&self) -> Converted<i64> {
                i64::try_from(*self).map_err(|_| too_wide_for_script(self))
            }
        }

        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
        impl FromInt for $type {
            #[inline]
            fn from_int(number: i64) -> Converted<Self> {
                number.try_into().map_err(|_| too_wide_for(stringify!($type), &{ number }))
            }
        }

        own_core!(give, take, whole: [] $type;);
        crosses!(send immediate: [] $type: HostType::Base(Base::Int), |number, _| number.to_int().map(Value::int););
        crosses!(receive 'h: [] $type: HostType::Base(Base::Int), |value, _| Self::from_int(value.as_int()););
    )*};
}

macro_rules! floats {
    ($($type:ty),*) => {$(
        #[allow(clippy::useless_conversion)]
        impl ToFloat for $type {
            #[inline]
            fn to_float(&self) -> f64 {
                f64::from(*self)
            }
        }

        impl FromFloat for $type {
            #[inline]
            fn from_float(number: f64) -> Converted<Self> {
                let rounded = number as Self;
                let is_in_range = rounded.is_finite() == number.is_finite();
                if is_in_range { Ok(rounded) } else { Err(too_wide_for(stringify!($type), &{ number })) }
            }
        }

        own_core!(give, take, whole: [] $type;);
        crosses!(send immediate: [] $type: HostType::Base(Base::Float), |number, _| Ok(Value::float(number.to_float())););
        crosses!(receive 'h: [] $type: HostType::Base(Base::Float), |value, _| Self::from_float(value.as_float()););
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
floats!(f32, f64);

own_core!(give, take, whole: [] bool; [] char; [] (););
own_core!(give, whole: [] str;);
own_core!(take, whole: [] String;);
own_core!(whole: [] Duration;);

given_as! {
    [] String => str: |text| text;
    [] Duration => f64: |duration| &duration.as_secs_f64();
}

taken_as! {
    [] Box<str> => String: |text| Ok(text.into());
    [] Rc<str> => String: |text| Ok(text.into());
    [] Arc<str> => String: |text| Ok(text.into());
    [] Duration => f64: |seconds| Duration::try_from_secs_f64(seconds)
        .map_err(|_| unfit(format!("{seconds:?} is not a number of seconds that a `Duration` can be")));
}

crosses! { send immediate:
    [] bool: HostType::Base(Base::Bool), |truth, _| Ok(Value::int((*truth).into()));
    [] (): HostType::Base(Base::Unit), |_unit, _| Ok(Value::UNIT);
}

crosses! { send:
    [] str: HostType::Base(Base::String), |text, _| send::string(text);
    [] char: HostType::Base(Base::Char), |character, shape| match shape.node() {
        Some(Node::Base(Base::String)) => send::string(character),
        _ => send::raw_char(character).map(Value::int),
    };
}

crosses! { receive 'h:
    [] bool: HostType::Base(Base::Bool), |value, _| Ok(value.is_true());
    [] (): HostType::Base(Base::Unit), |_, _| Ok(());
    [] String: HostType::Base(Base::String), |value, _| receive::string(value);
    [] char: HostType::Base(Base::Char), |value, _| match value.small_int() {
        Some(byte) => receive::char(byte),
        None => receive::string(value),
    };
}

impl ToText for str {
    #[inline]
    fn with_text<R>(&self, action: impl FnOnce(&str) -> R) -> R {
        action(self)
    }
}

impl ToText for char {
    fn with_text<R>(&self, action: impl FnOnce(&str) -> R) -> R {
        action(self.encode_utf8(&mut [0; 4]))
    }
}

impl FromText for String {
    #[inline]
    fn from_text(text: &str) -> Converted<String> {
        Ok(text.to_owned())
    }
}

impl FromText for char {
    fn from_text(text: &str) -> Converted<char> {
        text.parse().map_err(|_| unfit("the script's string is not one character".to_owned()))
    }
}
