fn main() {
    let _ = microcaml::microcaml! {
        #![lang = "poly"]
        (let y = 1 + 1 in y) 1
    };
}
