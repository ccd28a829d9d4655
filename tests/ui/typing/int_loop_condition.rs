fn main() {
    let _ = microcaml::microcaml! { while 1 do () done };
}
