#![deny(warnings)]

fn main() {
    let _ = microcaml::microcaml! { match [1] with first :: _ -> first };
}
