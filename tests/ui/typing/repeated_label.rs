fn main() {
    let _ = microcaml::microcaml! { { x = 1; x = 2 } };
}
