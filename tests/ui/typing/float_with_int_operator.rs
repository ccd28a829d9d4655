fn main() {
    let _ = microcaml::microcaml! { fun radius -> 3.14 * radius };
}
