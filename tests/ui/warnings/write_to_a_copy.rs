#![deny(warnings)]

fn main() {
    let counts = vec![1, 2];
    let _ = microcaml::microcaml! { $counts.(0) <- 5 };
}
