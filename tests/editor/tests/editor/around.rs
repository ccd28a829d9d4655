//! Rust around scripts, as it is while someone types it. It is opened, and never built.

use microcaml::microcaml;

struct Order {
    cents: u32,
    member: bool,
}

microcaml! {
    pub mod shapes {
        type shape = Circle of float | Square of float
        let area = function Circle r -> 3.14 *. r *. r | Square a -> a *. a
    }
}

fn correct(order: Order) -> Result<(), microcaml::Error> {
    let due = microcaml! { if $order.member then $order.cents - 1 else 0 }?;
    let halves = microcaml! { [1. /. 2.] |> List.map string_of_float }?;
    let ranges =
        microcaml! { let rec (--) a b = if a > b then [] else a :: (a + 1 -- b) in 1 -- 3 }?;
    let quoted = microcaml! { Printf.sprintf {|%d items|} 3 }?;
    let area = shapes::area(shapes::Shape::Square(2.0))?;
    let guessed =
        microcaml! { let ( =! ) a b = a <> b and r = ref 1 in let x = !r in (**) x =! 2 }?;
    halves.len();
    Ok(())
}

fn wrong(placed: Order) {
    let failed = microcaml! { $placed.cents + "1" };
    let after = placed.member;
}

fn unfinished(typed: Order) {
    let _ = microcaml! { 1 + $typed. };
}
