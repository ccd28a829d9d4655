fn main() {
    let _ = microcaml::microcaml! { not 0 };
}
