fn main() {
    let _ = microcaml::microcaml! { $rate + 1 };
}
