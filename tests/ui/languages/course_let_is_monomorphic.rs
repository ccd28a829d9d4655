fn main() {
    let _ = microcaml::microcaml! {
        #![lang = "course"]
        let id = fun x -> x in if id true then id 1 else 0
    };
}
