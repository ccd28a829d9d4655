fn main() {
    let _ = microcaml::microcaml! {
        #![natve]
        1
    };
}
