fn main() {
    let _ = microcaml::microcaml! { fun x -> x x };
}
