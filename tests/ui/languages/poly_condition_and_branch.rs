fn main() {
    let _ = microcaml::microcaml_str!(#![lang = "poly"] r"\x -> if x then x else 1");
}
