fn main() {
    let _ = microcaml::microcaml! {
        #![lang = "modules"]
        link struct val a = () end in b
    };
}
