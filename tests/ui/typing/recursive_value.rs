fn main() {
    let _ = microcaml::microcaml! { let rec x = x + 1 in x };
}
