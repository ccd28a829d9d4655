fn main() {
    let _ = microcaml::microcaml! { type point = { x : int };; { x = true } };
}
