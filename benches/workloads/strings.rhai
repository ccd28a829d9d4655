fn run(n) {
    let text = "";
    for i in 1..=n {
        text += "item " + i;
        text += if i % 10 == 0 { "\n" } else { ", " };
    }
    text.len()
}
