fn main() {
    let _ = microcaml::microcaml! { 1 :: 2 };
}
