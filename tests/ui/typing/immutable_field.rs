fn main() {
    let _ = microcaml::microcaml! {
        type point = { x : int };;
        let p = { x = 1 } in p.x <- 2
    };
}
