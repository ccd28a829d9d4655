fn main() {
    let _ = microcaml::microcaml! { match true with true -> 1 | false -> "none" };
}
