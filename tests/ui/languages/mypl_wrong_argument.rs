fn main() {
    let _ = microcaml::mypl! {
        int twice(int n) { return n + n }
        void main() { print(twice(1.5)) }
    };
}
