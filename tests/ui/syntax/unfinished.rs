fn main() {
    let _ = microcaml::microcaml! { if true then };
}
