fn main() {
    let _ = microcaml::microcaml! { let (a, b) = 1 in a + b };
}
