fn main() {
    let _ = microcaml::microcaml! { let total = 1 in totl + 1 };
}
