fn main() {
    let _ = microcaml::microcaml! { let add a b = a + b in 1 + add 2 };
}
