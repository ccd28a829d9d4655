//! Each form of the macros, once.

use microcaml::{include_microcaml, microcaml, microcaml_str, mypl, type_of};

microcaml! {
    pub mod shapes {
        type shape = Circle of float | Square of float
        let area shape = match shape with Circle r -> 3.14 *. r *. r | Square a -> a *. a
    }
}

include_microcaml!(pub mod geometry, "examples/scripts/geometry.ml");

fn main() -> Result<(), microcaml::Error> {
    let factorial = microcaml! {
        let rec fact n = if n = 0 then 1 else n * fact (n - 1) in fact 10
    }?;
    println!("10! = {factorial}");

    let add = microcaml! { fun a b -> a + b }?;
    println!("1 + 2 = {}", add(1, 2)?);

    let words = ["typed", "scripts"];
    println!("{}", microcaml! { String.concat " " (List.map String.capitalize_ascii $words) }?);

    println!("area = {}", shapes::area(shapes::Shape::Square(2.0))?);
    println!("distance = {}", geometry::distance((0.0, 0.0), (3.0, 4.0))?);
    println!("x' = {}", microcaml_str!("let x' = 1 in x'")?);
    println!("twice : {}", type_of! { fun f x -> f (f x) });

    let failure = microcaml! { List.assoc "b" [("a", 1)] };
    println!("{:?}", failure.map_err(|error| error.message().to_owned()));

    mypl! { void main() { print("from MyPL\n") } }
}
