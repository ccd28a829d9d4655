fn main() {
    let _ = microcaml::microcaml! { type shape = Circle of float;; Circle true };
}
