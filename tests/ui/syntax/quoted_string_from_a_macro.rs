macro_rules! greeting {
    ($name:tt) => {
        microcaml::microcaml! { {|hello  $name|} }
    };
}

fn main() {
    let _ = greeting!(world);
}
