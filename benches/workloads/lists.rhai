fn run(n) {
    let numbers = [];
    for i in 0..n { numbers.push(i); }
    let total = 0;
    for round in 1..=20 {
        total += numbers.map(|x| x * round + 1).filter(|x| x % 3 != 0).reduce(|sum, x| sum + x, 0);
    }
    total
}
