//! The other four languages, through the macros.

use microcaml::{
    Console, ErrorKind, capture_output, include_microcaml, microcaml_str, mypl, type_of,
};

on_both_back_ends! { $
    #[test]
    fn course() {
        let result = script! {
            #![lang = "course"]
            def Fact = fun n -> if n <= 0 then 1 else n * Fact (n - 1);;
            let match = { n = Fact 5; text = "a" ^ "b" } in if not not (match.text = "ab") then match.n - 10 - 10 else 0
        };
        assert_eq!(result, Ok(100));
    }

    #[test]
    fn poly() {
        assert_eq!(script! { #![lang = "poly"] let rec fib n = if n == 0 then 0 else if n == 1 then 1 else fib (n - 1) + fib (n - 2); fib 16 }, Ok(987));
    }

    #[test]
    fn modules() {
        let module = script! {
            #![lang = "modules"]
            struct mod m = struct val a = () val id = fun x -> x end val b = link m in id a end
        };
        assert_eq!((module.unwrap().m.id)(), Ok(()));
    }

    #[test]
    fn mypl_structs_loops_and_nulls() {
        let (result, output) = capture_output(|| script! {
            #![lang = "mypl"]
            struct Node { int value, Node next }
            int total(Node list) {
                int sum = 0
                while (list != null) {
                    if (list.value == 3) { return sum + 100 }
                    sum = sum + list.value
                    list = list.next
                }
                return sum
            }
            void main() {
                Node list = null
                array double halves = new double[2]
                for (int i = 3; i > 0; i = i - 1) {
                    Node node = new Node // a comment
                    node.value = i
                    node.next = list
                    list = node
                }
                halves[0] = to_double(total(list)) / 2.0
                print(halves[0])
                print(halves[1])
                print(halves[1] + 1.0)
            }
        });
        assert_eq!((result.unwrap_err().kind(), &*output), (ErrorKind::InvalidOperation, "51.500000null"));
    }
}

#[test]
fn strings_and_files_take_a_language() {
    assert_eq!(
        microcaml_str!(#![lang = "poly"] r"fix (\f n -> if n == 0 then 1 else n * f (n - 1)) "  )
            .unwrap()(5),
        Ok(120)
    );
    assert_eq!(
        microcaml_str!(#![native] #![lang = "poly"] r"let y = \f -> fix f; y (\f n -> if n == 0 then True else f (n - 1)) 3"),
        Ok(true)
    );
    assert_eq!(microcaml_str!(#![lang = "modules"] "struct val x = () end ⋊ x"), Ok(()));
    assert_eq!(type_of! { #![lang = "poly"] let k x y = x in k }, "forall a b. a -> b -> a");
    let console = Console::new().input(&b"3\n4\n\n"[..]);
    let (result, output) =
        capture_output(|| console.run(|| include_microcaml!("examples/scripts/average.mypl")));
    assert_eq!((result, output.lines().last()), (Ok(()), Some("2 numbers, average 3.500000")));
}

#[test]
fn mypl_runs_main() {
    assert_eq!(
        capture_output(|| mypl! { void main() { print(concat("hi", to_string('!'))) } }),
        (Ok(()), "hi!".to_owned())
    );
}
