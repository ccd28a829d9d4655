fn shout(text: &str) -> String {
    text.to_uppercase()
}

fn main() {
    let _ = microcaml::microcaml! { $shout 1 ^ "!" };
}
