//! Writes that reach the host, and the warning for those that do not.

use std::collections::BTreeMap;
use std::time::Duration;

use microcaml::engine::{Data, Host};
use microcaml::{ErrorKind, Limits};

use crate::{compile, link};

#[derive(Data, Clone, Debug, PartialEq)]
struct Player {
    name: &'static str,
    hp: u8,
    played: Duration,
    items: BTreeMap<String, i64>,
    #[microcaml(skip)]
    secret: char,
}

fn player(name: &'static str, hp: u8) -> Player {
    let played = Duration::new(1 << 40, 1);
    Player { name, hp, played, items: BTreeMap::new(), secret: name.chars().next().unwrap() }
}

const PLAYER: &str =
    "type player = { mutable hp : int; mutable played : float; items : (string, int) Hashtbl.t }";

#[test]
fn only_what_the_script_wrote_is_written_back() {
    let text = format!(
        "{PLAYER} let hit n p = p.hp <- p.hp - n; Hashtbl.replace p.items \"scar\" n; p.hp"
    );
    let hit = link(&text, &Host::new()).function::<fn(i64, &mut Player) -> i64>("hit").unwrap();
    let mut own = player("ann", 5);
    assert_eq!(hit.call(2, &mut own), Ok(3));
    assert_eq!(own, Player { items: [("scar".into(), 2)].into(), ..player("ann", 3) });
    assert_eq!(hit.call(4, &mut own).unwrap_err().path(), Some("hp"));
}

#[test]
fn writes_arrive_though_the_call_fails() {
    let text = "let fill count a = incr count; a.(0) <- 9; while true do () done";
    let instance = link(text, &Host::new().limits(Limits::new().steps(1000)));
    let fill = instance.function::<fn(&mut u8, &mut [i64; 2])>("fill").unwrap();
    let (mut count, mut items) = (1, [0, 0]);
    assert_eq!(fill.call(&mut count, &mut items).unwrap_err().kind(), ErrorKind::StepLimit);
    assert_eq!((count, items), (2, [9, 0]));
}

#[test]
fn items_that_are_reordered_keep_what_the_script_cannot_see() {
    let text = format!(
        "{PLAYER} let rank ps = Array.sort (fun a b -> compare a.hp b.hp) ps; ps.(0).hp <- 0
        let clone ps = ps.(0) <- (ps.(1) : player)"
    );
    let instance = link(&text, &Host::new());
    let call = |name, players: &mut Vec<Player>| {
        instance.function::<fn(&mut Vec<Player>)>(name).unwrap().call(players)
    };
    let mut players = vec![player("c", 3), player("a", 1), player("b", 2)];
    let mut others = players.clone();
    call("rank", &mut players).unwrap();
    assert_eq!(players, [player("a", 0), player("b", 2), player("c", 3)]);
    assert_eq!(call("clone", &mut others).unwrap_err().path(), Some("[0]"));
}

#[test]
fn a_hidden_field_is_kept_or_the_call_fails() {
    #[derive(Data, Debug, PartialEq)]
    struct Unit {
        hp: u8,
        #[microcaml(skip, default)]
        id: u8,
    }
    let text = "type u = { mutable hp : int }
        let edit m = (Hashtbl.find m 1).hp <- 9; Hashtbl.remove m 2; Hashtbl.add m 4 { hp = 4 }
        let cull units = units := List.filter (fun u -> u.hp > 1) !units";
    let instance = link(text, &Host::new());
    let unit = |hp, id| Unit { hp, id };
    let mut units = BTreeMap::from([1, 2, 3].map(|n| (n, unit(n, n))));
    instance.function::<fn(&mut BTreeMap<u8, Unit>)>("edit").unwrap().call(&mut units).unwrap();
    assert_eq!(units, [(1, unit(9, 1)), (3, unit(3, 3)), (4, unit(4, 0))].into());

    let mut units = vec![unit(1, 1), unit(2, 2)];
    let error =
        instance.function::<fn(&mut Vec<Unit>)>("cull").unwrap().call(&mut units).unwrap_err();
    assert!(error.message().ends_with("whose field `id` it does not see"), "{error}");
    assert_eq!(units, [unit(1, 1), unit(2, 2)]);
}

fn warned(text: &str) -> Vec<&str> {
    let script = compile(text);
    let warnings = script.warnings().iter().filter(|warning| warning.code() == "MC0041");
    warnings.map(|warning| &text[warning.span().unwrap()]).collect()
}

#[test]
fn a_write_to_a_capture_is_found_wherever_the_data_has_gone() {
    for (text, write) in [
        ("$a.(0) <- 1", "$a.(0) <- 1"),
        ("let b = $a in Array.fill b 0 1 2", "Array.fill b 0 1 2"),
        ("let reset t = Hashtbl.reset t;; reset $t", "Hashtbl.reset t"),
        ("type p = { mutable hp : int };; $ps |> List.iter (fun p -> p.hp <- 0)", "p.hp <- 0"),
        ("match (1, Some $g) with (_, Some g) -> g.(0).(0) <- 1 | _ -> ()", "g.(0).(0) <- 1"),
        ("let rows = Array.copy $g in rows.(0) <- [||]; rows.(1).(0) <- 1", "rows.(1).(0) <- 1"),
    ] {
        assert_eq!(warned(text), [write], "{text}");
    }
}

#[test]
fn a_write_to_the_scripts_own_data_is_not() {
    for text in [
        "let b = Array.copy $a in b.(0) <- 1",
        "let b = Array.make 1 $a.(0) in b.(0) <- 1",
        "let s = { data = $a; scratch = [|0|] } in s.scratch.(0) <- s.data.(0)",
        "let b = Array.map (fun n -> n + 1) $a in Array.blit $a 0 b 0 1; Array.sort compare b",
        "($fresh ()).(0) <- 1",
    ] {
        assert_eq!(warned(text), [""; 0], "{text}");
    }
}
