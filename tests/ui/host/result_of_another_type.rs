fn main() {
    let _: Result<String, _> = microcaml::microcaml! { 1 + 2 };
}
