fn main() {
    let _ = microcaml::microcaml! { true && 1 };
}
