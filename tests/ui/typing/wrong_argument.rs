fn main() {
    let _ = microcaml::microcaml! { let double n = 2 * n in double "four" };
}
