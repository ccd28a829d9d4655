fn run(n) {
    let is_prime = [];
    is_prime.pad(n + 1, true);
    let count = 0;
    for i in 2..=n {
        if is_prime[i] {
            count += 1;
            let multiple = i * i;
            while multiple <= n {
                is_prime[multiple] = false;
                multiple += i;
            }
        }
    }
    count
}
