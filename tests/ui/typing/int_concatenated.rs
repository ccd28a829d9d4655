fn main() {
    let _ = microcaml::microcaml! { "total: " ^ 3 };
}
