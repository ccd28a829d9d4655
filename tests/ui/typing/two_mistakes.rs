fn main() {
    let _ = microcaml::microcaml! {
        let a = 1 + true
        let b = "x" ^ 2
        let c = a + String.length b
    };
}
