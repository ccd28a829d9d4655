fn main() {
    let pair = (1, 2, 3);
    let _ = microcaml::microcaml! { let (a, b) = $pair in a + b };
}
