fn count(text: &str) -> usize {
    text.len()
}

fn main() {
    let _ = microcaml::microcaml! { $count "a" ^ "!" };
}
