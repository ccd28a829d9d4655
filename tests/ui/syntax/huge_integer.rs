fn main() {
    let _ = microcaml::microcaml! { 99999999999999999999 };
}
