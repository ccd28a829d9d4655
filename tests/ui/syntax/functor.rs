fn main() {
    let _ = microcaml::microcaml! { module F (X : S) = struct end };
}
