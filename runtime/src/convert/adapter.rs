//! How a type that is not the user's crosses as one that can.

use std::error::Error as StdError;
use std::fmt::Display;
use std::str::FromStr;

use super::unfit;
use crate::Error;

/// Why [`TakeAs::take`] refuses a value. `?` makes one of any error, and `into` of a string.
pub type Refusal = Box<dyn StdError + Send + Sync>;

/// Gives a script a `T` as another type. Implement it on a type of your own, and name that in
/// `#[microcaml(with = …)]`.
pub trait GiveAs<T: ?Sized> {
    /// What the script gets.
    type As;

    /// Converts a value.
    fn give(value: &T) -> Self::As;
}

/// Takes a `T` from a script as another type: the other half of [`GiveAs`].
pub trait TakeAs<T> {
    /// What the script gives.
    type As;

    /// Converts a value. A refusal becomes an error of kind `Conversion`, with its path.
    fn take(value: Self::As) -> Result<T, Refusal>;
}

/// For `#[microcaml(with = AsText)]`: a type crosses as a `string`, by `Display` and `FromStr`.
#[derive(Clone, Copy, Debug)]
pub struct AsText;

impl<T: Display + ?Sized> GiveAs<T> for AsText {
    type As = String;

    fn give(value: &T) -> String {
        value.to_string()
    }
}

impl<T: FromStr<Err: Display>> TakeAs<T> for AsText {
    type As = String;

    fn take(text: String) -> Result<T, Refusal> {
        text.parse().map_err(|error| format!("{text:?} is not valid: {error}").into())
    }
}

/// The error for a refusal.
#[cold]
pub fn refused(refusal: Refusal) -> Error {
    unfit(refusal.to_string())
}
