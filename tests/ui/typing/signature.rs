fn main() {
    let _ = microcaml::microcaml! {
        module Names = Map.Make (struct
            type t = string
            let compare a b = a < b
        end)
    };
}
