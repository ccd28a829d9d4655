fn main() {
    let _ = microcaml::microcaml! { let n = 3 in n.x };
}
