//! The workloads as a Rust programmer would write them.

use std::cmp::Ordering;
use std::fmt::Write;
use std::rc::Rc;

pub fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

pub fn tak(n: i64) -> i64 {
    fn tak(x: i64, y: i64, z: i64) -> i64 {
        if y < x { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) } else { z }
    }
    tak(3 * n, 2 * n, n)
}

pub fn floats(n: i64) -> i64 {
    let width = 1.0 / n as f64;
    let sum: f64 = (0..n).map(|i| (i as f64 + 0.5) * width).map(|x| 4.0 / (1.0 + x * x)).sum();
    (sum * width * 1e9) as i64
}

pub fn sieve(n: i64) -> i64 {
    let mut is_prime = vec![true; n as usize + 1];
    let mut count = 0;
    for i in 2..is_prime.len() {
        if is_prime[i] {
            count += 1;
            (i * i..is_prime.len()).step_by(i).for_each(|multiple| is_prime[multiple] = false);
        }
    }
    count
}

pub fn queens(n: i64) -> i64 {
    fn solutions(n: i64, placed: &mut Vec<i64>) -> i64 {
        let mut count = i64::from(placed.len() as i64 == n);
        for column in 0..n {
            if placed
                .iter()
                .rev()
                .zip(1..)
                .all(|(other, distance)| *other != column && (other - column).abs() != distance)
            {
                placed.push(column);
                count += solutions(n, placed);
                placed.pop();
            }
        }
        count
    }
    solutions(n, &mut Vec::new())
}

pub fn lists(n: i64) -> i64 {
    let numbers: Vec<i64> = (0..n).collect();
    (1..=20)
        .map(|round| numbers.iter().map(|x| x * round + 1).filter(|x| x % 3 != 0).sum::<i64>())
        .sum()
}

/// Defines the trees workload over a kind of pointer.
macro_rules! trees_with {
    ($name:ident, $pointer:ident) => {
        pub fn $name(n: i64) -> i64 {
            struct Tree(Option<$pointer<(Tree, Tree)>>);
            fn make(depth: i64) -> Tree {
                let children = if depth == 0 {
                    (Tree(None), Tree(None))
                } else {
                    (make(depth - 1), make(depth - 1))
                };
                Tree(Some($pointer::new(children)))
            }
            fn size(tree: &Tree) -> i64 {
                tree.0.as_deref().map_or(0, |(left, right)| 1 + size(left) + size(right))
            }
            let kept = make(n);
            let passing = (4..=n)
                .step_by(4)
                .flat_map(|depth| (0..1 << (n - depth)).map(move |_| size(&make(depth))));
            passing.sum::<i64>() + size(&kept)
        }
    };
}
trees_with!(trees, Box);
trees_with!(trees_in_rc, Rc);

pub fn search_tree(n: i64) -> i64 {
    #[derive(Clone)]
    struct Tree(Option<Rc<(Tree, i64, Tree)>>);
    fn insert(key: i64, tree: &Tree) -> Tree {
        let node = match tree.0.as_deref() {
            None => (Tree(None), key, Tree(None)),
            Some((left, own, right)) => match key.cmp(own) {
                Ordering::Less => (insert(key, left), *own, right.clone()),
                Ordering::Greater => (left.clone(), *own, insert(key, right)),
                Ordering::Equal => return tree.clone(),
            },
        };
        Tree(Some(Rc::new(node)))
    }
    fn contains(key: i64, tree: &Tree) -> bool {
        tree.0.as_deref().is_some_and(|(left, own, right)| {
            key == *own || contains(key, if key < *own { left } else { right })
        })
    }
    let mut seed = 1;
    let mut tree = Tree(None);
    let mut hits = 0;
    for _ in 0..n {
        let larger = insert(seed % n, &tree);
        hits += i64::from(contains(seed % n, &tree));
        seed = seed * 48271 % 2147483647;
        tree = larger;
    }
    hits
}

enum Expr {
    Number(i64),
    Input,
    Add(Box<[Expr; 2]>),
    Multiply(Box<[Expr; 2]>),
    IfEven(Box<[Expr; 3]>),
}

impl Expr {
    fn build(depth: i64) -> Expr {
        let inner = || Expr::build(depth - 1);
        match depth % 3 {
            _ if depth == 0 => Expr::Input,
            0 => Expr::Add([inner(), Expr::Multiply([Expr::Number(depth), inner()].into())].into()),
            1 => Expr::Multiply([inner(), Expr::Add([inner(), Expr::Number(1)].into())].into()),
            _ => Expr::IfEven([inner(), Expr::Number(depth), inner()].into()),
        }
    }

    fn eval(&self, input: i64) -> i64 {
        match self {
            Expr::Number(n) => *n,
            Expr::Input => input,
            Expr::Add(parts) => parts[0].eval(input) + parts[1].eval(input),
            Expr::Multiply(parts) => parts[0].eval(input) * parts[1].eval(input) % 1009,
            Expr::IfEven(parts) if parts[0].eval(input) % 2 == 0 => parts[1].eval(input),
            Expr::IfEven(parts) => parts[2].eval(input),
        }
    }
}

pub fn interpreter(n: i64) -> i64 {
    let program = Expr::build(9);
    (1..=n).map(|input| program.eval(input)).sum()
}

pub fn strings(n: i64) -> i64 {
    let mut text = String::new();
    for i in 1..=n {
        let _ = write!(text, "item {i}{}", if i % 10 == 0 { "\n" } else { ", " });
    }
    text.len() as i64
}
