fn main() {
    let rate = 2;
    let _ = microcaml::microcaml! { $rate 1 + 1 };
}
