//! The macros. Each only hands the procedural macro this crate's path, so that an expansion works
//! whatever the dependency is called.

/// Checks a script while the crate compiles, and runs it when control reaches the macro.
///
/// An expression gives `Result<T, Error>`, where `T` follows from the script's type:
///
/// ```
/// # use microcaml::microcaml;
/// let limit = 10;
/// let squares = microcaml! { List.init $limit (fun n -> n * n) }?;
/// assert_eq!(squares[3], 9);
/// # Ok::<(), microcaml::Error>(())
/// ```
///
/// `pub mod name { … }` gives a Rust module, with a function for each top-level value and a struct
/// or enum for each declared type:
///
/// ```
/// microcaml::microcaml! {
///     pub mod shapes {
///         type shape = Circle of float | Square of float
///         let area = function Circle r -> 3.14 *. r *. r | Square a -> a *. a
///     }
/// }
/// # fn main() {
/// assert_eq!(shapes::area(shapes::Shape::Square(2.0)), Ok(4.0));
/// # }
/// ```
///
/// Every macro takes options at the start of its input: `#![lang = "course"]` picks a language,
/// `#![explain]` shows the inference as a warning, and `#![native]` compiles the script to Rust.
#[macro_export]
macro_rules! microcaml {
    ($($input:tt)*) => { $crate::__private::expand! { $crate microcaml $($input)* } };
}

/// As [`microcaml!`], for a script in a string. Use it for text that Rust cannot tokenize.
///
/// ```
/// assert_eq!(microcaml::microcaml_str!(r"let x' = 1 in x' + 1 (* it's two *)"), Ok(2));
/// ```
///
/// `microcaml_str!(pub mod name, "…")` gives a module.
#[macro_export]
macro_rules! microcaml_str {
    ($($input:tt)*) => { $crate::__private::expand! { $crate microcaml_str $($input)* } };
}

/// As [`microcaml!`], for a script in a file. The path is relative to the crate's `Cargo.toml`, its
/// extension picks the language, and editing the file triggers a rebuild.
///
/// ```
/// microcaml::include_microcaml!(pub mod geometry, "examples/scripts/geometry.ml");
/// # fn main() {
/// assert_eq!(geometry::distance((0.0, 0.0), (3.0, 4.0)), Ok(5.0));
/// # }
/// ```
///
/// `include_microcaml!("path")` gives the value of the file's last expression.
#[macro_export]
macro_rules! include_microcaml {
    ($($input:tt)*) => { $crate::__private::expand! { $crate include_microcaml $($input)* } };
}

/// The type of a script, as a `&'static str`. Nothing runs.
///
/// ```
/// assert_eq!(microcaml::type_of! { fun f -> f 3 }, "(int -> 'a) -> 'a");
/// ```
///
/// For a script that ends with a definition, it is the lines that `microcaml check` prints.
#[macro_export]
macro_rules! type_of {
    ($($input:tt)*) => { $crate::__private::expand! { $crate type_of $($input)* } };
}

/// Checks a MyPL program while the crate compiles, and runs its `main`. It gives `Result<(), Error>`.
///
/// ```
/// microcaml::mypl! { void main() { print("hi") } }?;
/// # Ok::<(), microcaml::Error>(())
/// ```
#[macro_export]
macro_rules! mypl {
    ($($input:tt)*) => { $crate::__private::expand! { $crate mypl $($input)* } };
}
