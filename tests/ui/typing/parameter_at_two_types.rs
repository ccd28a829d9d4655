fn main() {
    let _ = microcaml::microcaml! { fun f -> (f 1, f true) };
}
