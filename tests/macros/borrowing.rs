//! Arrays that are read in place, and writes that reach the host.

use std::collections::BTreeMap;

use microcaml::{ErrorKind, Limits};

#[derive(Debug, PartialEq)]
struct Player {
    hp: i64,
}

#[derive(Debug, PartialEq)]
struct Monster {
    name: &'static str,
    hp: u8,
}

on_both_back_ends! { $
    #[test]
    fn reading_an_item_costs_the_same_for_any_size() {
        let big = vec![7_u128; 100_000];
        let grid = [big.clone(), vec![u128::MAX]];
        let i = 99_999;
        let limits = Limits::new().steps(200).memory(20_000);
        let read = limits.run(|| script! {
            let row = ($big : int array) in
            row.($i) + Array.length $big + $grid.(0).($i) + Array.length $grid.(1) + Array.length $(&grid)
        });
        assert_eq!(read, Ok(100_017));
    }

    #[test]
    fn many_reads_and_wrong_ones_behave_as_on_a_copy() {
        let numbers: Vec<u128> = (0..1000).collect();
        let sum = |numbers: &[u128], last: i64| script! {
            let sum = ref 0 in
            for i = 0 to $last do sum := !sum + (try $numbers.(i) with Invalid_argument _ -> -1) done;
            !sum
        };
        assert_eq!(sum(&numbers, 1001), Ok(499_498));
        assert_eq!(sum(&[], 0), Ok(-1));
        let spoilt = [numbers, vec![u128::MAX]].concat();
        assert_eq!(sum(&spoilt, 999), Ok(499_500));
        let error = sum(&spoilt, 1000).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Conversion, Some("[1000]")));
    }

    #[test]
    fn writes_through_a_mutable_borrow_arrive() {
        let mut player = Player { hp: 5 };
        let (mut count, mut grid, mut seen) = (1_u8, [[0; 2]; 2], BTreeMap::from([(1, 1)]));
        let error = script! {
            type player = $Player = { mutable hp : int };;
            let p = $(&mut player) in
            p.hp <- p.hp - 2;
            incr $(&mut count);
            $(&mut grid).(1).(0) <- 9;
            Hashtbl.replace $(&mut seen) 2 4;
            raise Exit
        };
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Exception);
        assert_eq!((player.hp, count, grid, seen), (3, 2, [[0, 0], [9, 0]], [(1, 1), (2, 4)].into()));
    }
}

#[test]
fn a_struct_that_derives_nothing_is_changed_field_by_field() {
    let monster = |name, hp| Monster { name, hp };
    let mut horde = vec![monster("b", 2), monster("a", 1)];
    let strike = |horde: &mut [Monster], by: i64| {
        microcaml::microcaml! {
            type monster = { mutable hp : int };;
            let horde = $(&mut *horde) in
            Array.sort compare horde;
            Array.iter (fun m -> m.hp <- m.hp - $by) horde
        }
    };
    strike(&mut horde, 1).unwrap();
    assert_eq!(horde, [monster("a", 0), monster("b", 1)]);
    assert_eq!(strike(&mut horde, 1).unwrap_err().path(), Some("[0].hp"));
}

#[test]
#[expect(deprecated, reason = "it changes a copy")]
fn a_script_still_sees_its_own_write_to_a_copy() {
    let rows = [[1]];
    assert_eq!(microcaml::microcaml! { $rows.(0).(0) <- 9; $rows.(0).(0) }, Ok(9));
}

#[test]
fn a_closure_does_not_borrow_the_array_that_it_reads() {
    let item = {
        let numbers = [4, 5];
        microcaml::microcaml! { fun i -> $numbers.(i) + 0 }.unwrap()
    };
    assert_eq!(item(1), Ok(5));
}

#[test]
fn of_two_mutable_borrows_one_may_only_be_read() {
    let (mut to, mut from) = (vec![1], vec![2]);
    microcaml::microcaml! { let a = $(&mut to) and b = $(&mut from) in a.(0) <- b.(0) + 1 }
        .unwrap();
    assert_eq!((to, from), (vec![3], vec![2]));
}
