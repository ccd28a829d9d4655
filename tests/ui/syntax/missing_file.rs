fn main() {
    let _ = microcaml::include_microcaml!("scripts/nowhere.ml");
}
