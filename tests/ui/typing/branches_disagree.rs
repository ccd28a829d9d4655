fn main() {
    let _ = microcaml::microcaml! { if true then 1 else "none" };
}
