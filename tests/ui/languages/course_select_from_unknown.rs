fn main() {
    let _ = microcaml::microcaml! {
        #![lang = "course"]
        fun r -> r.x
    };
}
