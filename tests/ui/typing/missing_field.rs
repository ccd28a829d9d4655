fn main() {
    let _ = microcaml::microcaml! { let point = { x = 1; y = 2 } in point.z };
}
