fn main() {
    let _ = microcaml::microcaml! { let x = 1 + in x };
}
