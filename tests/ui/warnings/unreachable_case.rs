#![deny(warnings)]

fn main() {
    let _ = microcaml::microcaml! { match 1 with _ -> 0 | 1 -> 1 };
}
