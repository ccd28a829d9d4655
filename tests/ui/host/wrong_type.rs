fn main() {
    let rate = "high";
    let _ = microcaml::microcaml! { $rate + 1 };
}
