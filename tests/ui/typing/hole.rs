fn main() {
    let _ = microcaml::microcaml! { let name = "ada" in String.length _ };
}
