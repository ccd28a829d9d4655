fn main() {
    let _ = microcaml::microcaml_str!("let x' = 1 in\nx' + true");
}
