fn main() {
    let _ = microcaml::microcaml! { let cell = ref [] in cell := [1]; cell := [true] };
}
