fn main() {
    let _ = microcaml::microcaml! { match 1 with n => n };
}
