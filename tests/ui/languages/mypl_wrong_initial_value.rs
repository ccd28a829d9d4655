fn main() {
    let _ = microcaml::mypl! {
        void main() {
            int count = "three"
        }
    };
}
