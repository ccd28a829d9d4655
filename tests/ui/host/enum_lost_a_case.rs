enum Tier {
    Guest,
    Member(u8),
}

fn main() {
    let tier = Tier::Guest;
    let _ = microcaml::microcaml! {
        type tier = $Tier = Guest | Member of int | Staff;;
        $tier = Guest
    };
}
