fn main() {
    let _ = microcaml::mypl! { int one() { return 1 } };
}
