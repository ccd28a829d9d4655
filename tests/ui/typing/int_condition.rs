fn main() {
    let _ = microcaml::microcaml! { if 1 then 2 else 3 };
}
