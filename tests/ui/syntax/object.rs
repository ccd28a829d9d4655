fn main() {
    let _ = microcaml::microcaml! { let point = object method x = 1 end };
}
