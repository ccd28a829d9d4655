//! Each test has 1 MiB of stack, as WebAssembly does, and no way to get more.

use microcaml::engine::{Data, Host, Script};
use microcaml::{ErrorKind, microcaml};

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn scripts_run() {
    on_a_small_stack(|| {
        assert_eq!(microcaml! { List.map succ [1] }, Ok(vec![2]));
        assert_eq!(microcaml! { #![native] List.map succ [1] }, Ok(vec![2]));
        assert_eq!(
            microcaml! { let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 100_000 },
            Ok(100_000)
        );
        assert_eq!(
            microcaml! { #![native] let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 300 },
            Ok(300)
        );
        let script = Script::compile("s.ml", "List.map (fun n -> $double n + 1) [1; 2]").unwrap();
        let instance = script.link(&Host::new().function("double", |n: i64| 2 * n)).unwrap();
        assert_eq!(instance.result::<Vec<i64>>().unwrap().get(), Ok(vec![3, 5]));
    });
}

#[test]
fn recursion_on_the_native_stack_is_stopped() {
    #[derive(Data)]
    enum Chain {
        End,
        Link(Box<Chain>),
    }
    on_a_small_stack(|| {
        let callbacks = microcaml! { let rec f n = List.hd (List.map f [n]) + 1 in f 0 };
        let native = microcaml! { #![native] let rec f n = 1 + f n in f 0 };
        let text = "type t = End | Link of t;; List.fold_left (fun c _ -> Link c) End (List.init 100_000 succ)";
        let instance = Script::compile("s.ml", text).unwrap().link(&Host::new()).unwrap();
        let conversion = instance.result::<Chain>().unwrap().get().map(|_| 0);
        for result in [callbacks, native, conversion] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::DepthLimit);
        }
    });
}

#[test]
fn a_deep_source_is_refused() {
    on_a_small_stack(|| {
        let doubling: String =
            (0..20).map(|index| format!("let f{} x = f{index} (f{index} x) ", index + 1)).collect();
        let texts = [
            format!("{}1{}", "(".repeat(5_000), ")".repeat(5_000)),
            format!("{}1", "1 + ".repeat(5_000)),
            format!("fun {}-> 1", "_ ".repeat(5_000)),
            format!(
                "let f = function {}",
                (0..5_000).map(|index| format!("| \"{index}\" -> 1")).collect::<String>()
            ),
            format!("let f0 x = [x] {doubling}"),
        ];
        for text in texts {
            assert_eq!(
                Script::compile("s.ml", &text).unwrap_err().diagnostics()[0].code(),
                "MC0023",
                "{text:.40}"
            );
        }
    });
}
