fn main() {
    let _ = microcaml::microcaml! { let x = 1; x + 1 };
}
