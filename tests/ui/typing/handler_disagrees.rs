fn main() {
    let _ = microcaml::microcaml! { try 1 with Not_found -> "none" };
}
