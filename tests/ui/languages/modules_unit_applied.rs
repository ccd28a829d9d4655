fn main() {
    let _ = microcaml::microcaml! {
        #![lang = "modules"]
        () ()
    };
}
