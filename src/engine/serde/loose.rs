//! The form that a value has where the script's type is a variable. It says what it is, as JSON
//! does, so that it can be compared and read back. Null is `()`.

use microcaml_runtime::{Label, Tag, Value};

pub(super) const BOOL: Tag = Tag(0);
/// The nearest float, by which numbers are ordered, the two halves of a whole number's magnitude, and
/// a zero that is negative for a float. No comparison sees that sign, so `1` equals `1.0`.
pub(super) const NUMBER: Tag = Tag(1);
pub(super) const TEXT: Tag = Tag(2);
pub(super) const BYTES: Tag = Tag(3);
/// A list.
pub(super) const ITEMS: Tag = Tag(4);
/// A list of pairs.
pub(super) const ENTRIES: Tag = Tag(5);

/// The field of an open record that holds, as entries, those that the script does not name.
pub(super) fn others_label() -> Label {
    Label::of("")
}

/// Any of serde's numbers.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Signed(i128),
    Unsigned(u128),
    Float(f64),
}

impl Number {
    pub(super) fn nearest_float(self) -> f64 {
        match self {
            Number::Signed(number) => number as f64,
            Number::Unsigned(number) => number as f64,
            Number::Float(number) => number,
        }
    }

    /// `None` for a float.
    pub(super) fn magnitude(self) -> Option<u128> {
        match self {
            Number::Signed(number) => Some(number.unsigned_abs()),
            Number::Unsigned(number) => Some(number),
            Number::Float(_) => None,
        }
    }

    pub(super) fn to_loose(self) -> Value {
        let halves = |magnitude: u128| {
            Value::block(
                Tag::FIRST,
                [magnitude >> 64, magnitude].map(|half| Value::int(half as i64)),
            )
        };
        let nearest = self.nearest_float();
        let whole = || (nearest.fract() == 0.0).then(|| nearest.abs() as u128);
        let exact = self.magnitude().or_else(whole).map_or(Value::UNIT, halves);
        let mark = if matches!(self, Number::Float(_)) { -0.0 } else { 0.0 };
        Value::block(NUMBER, [Value::float(nearest), exact, Value::float(mark)])
    }

    pub(super) fn from_loose(value: &Value) -> Number {
        let nearest = value.field(0).as_float();
        let is_float = value.field(2).as_float().is_sign_negative();
        let (false, [high, low]) = (is_float, value.field(1).fields()) else {
            return Number::Float(nearest);
        };
        let half = |half: &Value| u128::from(half.as_int().cast_unsigned());
        let magnitude = half(high) << 64 | half(low);
        match nearest < 0.0 {
            true => Number::Signed(magnitude.cast_signed().wrapping_neg()),
            false => Number::Unsigned(magnitude),
        }
    }
}

/// The bytes of a value that is text.
pub(super) fn text_of(value: &Value) -> Option<&[u8]> {
    (value.tag() == Some(TEXT)).then(|| value.field(0).bytes())
}
