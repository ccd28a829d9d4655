//! Runs random operations on the heap and on a plain graph, and requires the two to agree: in what
//! each value holds, and after a collection in the very number of bytes.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::cycles::{self, LINK_WORDS, Ring};
use super::{Tag, Value, pool};
use crate::limits::budget::held_bytes;

#[derive(Clone, Debug)]
enum Operation {
    Int(i64),
    Float(u64),
    Floats([u64; 3]),
    Text(Vec<u8>),
    Block(Vec<Index>),
    Slots(Vec<Index>),
    Blank,
    Fill {
        blank: Index,
        fields: [Index; 2],
    },
    Clone(Index),
    Drop(Index),
    Get {
        from: Index,
        part: Index,
    },
    Set {
        object: Index,
        slot: Index,
        value: Index,
    },
    Unpack(Index),
    /// Builds a list from the front, and drops it unfinished unless it `is_closed`.
    List {
        items: Vec<Index>,
        is_closed: bool,
    },
    Collect,
    /// Ends the present script, whose values live on, and starts another.
    NextScript,
}

#[derive(Clone, Debug)]
enum Node {
    Int(i64),
    Float(u64),
    Floats([u64; 3]),
    Text(Vec<u8>),
    Block(Vec<usize>),
    Slots(Vec<usize>),
    Blank,
}

#[derive(Default)]
struct World {
    nodes: Vec<Node>,
    /// The nodes that have been stored into, and so have a link.
    watched: BTreeSet<usize>,
    /// Each real value, with its node.
    held: Vec<(Value, usize)>,
    ring: Ring,
}

fn operation() -> impl Strategy<Value = Operation> {
    let index = any::<Index>;
    let parts = || prop::collection::vec(index(), 0..12);
    prop_oneof![
        1 => any::<i64>().prop_map(Operation::Int),
        1 => any::<u64>().prop_map(Operation::Float),
        1 => any::<[u64; 3]>().prop_map(Operation::Floats),
        1 => prop::collection::vec(any::<u8>(), 0..100).prop_map(Operation::Text),
        2 => prop::collection::vec(index(), 2).prop_map(Operation::Block),
        1 => parts().prop_map(Operation::Block),
        3 => parts().prop_map(Operation::Slots),
        1 => Just(Operation::Blank),
        3 => (index(), [index(), index()]).prop_map(|(blank, fields)| Operation::Fill { blank, fields }),
        1 => index().prop_map(Operation::Clone),
        10 => index().prop_map(Operation::Drop),
        1 => (index(), index()).prop_map(|(from, part)| Operation::Get { from, part }),
        8 => [index(), index(), index()].prop_map(|[object, slot, value]| Operation::Set { object, slot, value }),
        2 => index().prop_map(Operation::Unpack),
        1 => (parts(), any::<bool>()).prop_map(|(items, is_closed)| Operation::List { items, is_closed }),
        1 => Just(Operation::Collect),
        1 => Just(Operation::NextScript),
    ]
}

impl Node {
    fn parts(&self) -> &[usize] {
        if let Node::Block(parts) | Node::Slots(parts) = self { parts } else { &[] }
    }

    fn words(&self) -> usize {
        match self {
            Node::Int(number) => 3 * usize::from(number.checked_mul(2).is_none()),
            Node::Float(bits) => 3 * usize::from(Value::float(f64::from_bits(*bits)).is_pointer()),
            Node::Floats(all) => 2 + all.len(),
            Node::Text(bytes) => 2 + bytes.len().div_ceil(8),
            Node::Block(fields) => 1 + fields.len(),
            Node::Slots(slots) => 2 + slots.len(),
            Node::Blank => 3,
        }
    }
}

impl World {
    fn add(&mut self, value: Value, node: Node) {
        self.nodes.push(node);
        self.held.push((value, self.nodes.len() - 1));
    }

    fn pick(&self, index: Index) -> (Value, usize) {
        index.get(&self.held).clone()
    }

    fn pick_all(&self, indices: &[Index]) -> (Vec<Value>, Vec<usize>) {
        indices.iter().map(|index| self.pick(*index)).unzip()
    }

    fn perform(&mut self, operation: Operation) {
        if self.held.is_empty() {
            self.add(Value::UNIT, Node::Int(0));
        }
        match operation {
            Operation::Int(number) => self.add(Value::int(number), Node::Int(number)),
            Operation::Float(bits) => {
                self.add(Value::float(f64::from_bits(bits)), Node::Float(bits))
            }
            Operation::Floats(all) => {
                self.add(Value::floats(all.map(f64::from_bits)), Node::Floats(all))
            }
            Operation::Text(bytes) => self.add(Value::string(&bytes), Node::Text(bytes)),
            Operation::Blank => self.add(Value::blank(2), Node::Blank),
            Operation::Block(parts) => {
                let (mut values, nodes) = self.pick_all(&parts);
                self.add(Value::block_from(Tag::FIRST, &mut values), Node::Block(nodes));
            }
            Operation::Slots(parts) => {
                let (mut values, nodes) = self.pick_all(&parts);
                self.add(Value::slots_from(&mut values), Node::Slots(nodes));
            }
            Operation::Fill { blank, fields } => self.fill(blank, &fields),
            Operation::Set { object, slot, value } => self.set(object, slot, value),
            Operation::Clone(index) => self.held.push(self.pick(index)),
            Operation::Drop(index) => drop(self.held.swap_remove(index.index(self.held.len()))),
            Operation::Get { from, part } => {
                let (value, node) = self.pick(from);
                if let parts @ [_, ..] = self.nodes[node].parts() {
                    let index = part.index(parts.len());
                    self.held.push((value.record_field(index), parts[index]));
                }
            }
            Operation::Unpack(index) => {
                let (value, node) = self.held.swap_remove(index.index(self.held.len()));
                if let Node::Block(parts) = &self.nodes[node]
                    && parts.len() == 2
                {
                    self.held.extend(value.unpack::<2>().into_iter().zip(parts.iter().copied()));
                }
            }
            Operation::List { items, is_closed } => self.list(&items, is_closed),
            Operation::Collect => {
                self.ring.enter(cycles::collect);
            }
            Operation::NextScript => self.ring = Ring::new(),
        }
    }

    fn list(&mut self, items: &[Index], is_closed: bool) {
        let (values, nodes) = self.pick_all(items);
        let open = values.into_iter().fold(Value::UNIT, Value::appended);
        if is_closed {
            self.nodes.push(Node::Int(0));
            for node in nodes.into_iter().rev() {
                self.nodes.push(Node::Block(vec![node, self.nodes.len() - 1]));
            }
            self.held.push((open.closed(), self.nodes.len() - 1));
        }
    }

    fn fill(&mut self, blank: Index, fields: &[Index]) {
        let (blank, node) = self.pick(blank);
        let (mut values, nodes) = self.pick_all(fields);
        if matches!(self.nodes[node], Node::Blank) {
            self.ring.enter(|| blank.fill(&Value::block_from(Tag::FIRST, &mut values)));
            self.nodes[node] = Node::Block(nodes);
            self.watched.insert(node);
        }
    }

    fn set(&mut self, object: Index, slot: Index, value: Index) {
        let (object, node) = self.pick(object);
        let (value, stored) = self.pick(value);
        if let Node::Slots(slots) = &mut self.nodes[node]
            && !slots.is_empty()
        {
            let slot = slot.index(slots.len());
            slots[slot] = stored;
            self.watched.extend(value.is_pointer().then_some(node));
            self.ring.enter(|| object.set_slot(slot, value));
        }
    }

    /// Compares all that is reachable with its model, and gives those nodes.
    fn verify(&self) -> BTreeSet<usize> {
        let mut seen = BTreeSet::new();
        let mut pending = self.held.clone();
        while let Some((value, node)) = pending.pop() {
            let model = &self.nodes[node];
            match model {
                Node::Int(number) => assert_eq!(value.as_int(), *number),
                Node::Float(bits) => assert_eq!(value.as_float().to_bits(), *bits),
                Node::Floats(all) => {
                    assert!(value.raw_floats().iter().map(|own| own.get().to_bits()).eq(*all))
                }
                Node::Text(bytes) => assert_eq!(value.bytes(), bytes),
                Node::Block(fields) => assert_eq!(
                    (value.tag(), value.fields().len()),
                    (Some(Tag::FIRST), fields.len())
                ),
                Node::Slots(slots) => {
                    assert_eq!(value.try_slots().map(<[_]>::len), Some(slots.len()))
                }
                Node::Blank => assert_eq!(value.room(), 2),
            }
            if seen.insert(node) {
                let parts = model.parts().iter().enumerate();
                pending.extend(parts.map(|(index, part)| (value.record_field(index), *part)));
            }
        }
        seen
    }

    /// Collects everything, and requires the heap to hold just what is reachable.
    fn audit(&mut self) {
        self.ring = Ring::new();
        cycles::collect_strays(true);
        let live = self.verify();
        let watched = live.intersection(&self.watched).count();
        let links = if watched == 0 { 0 } else { watched + 1 };
        let words: usize = live.iter().map(|node| self.nodes[*node].words()).sum();
        assert_eq!(held_bytes().cast_unsigned(), (words + links * LINK_WORDS) * size_of::<u64>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: if std::env::var_os("PROPTEST_RNG_SEED").is_some() { ProptestConfig::default().rng_seed } else { RngSeed::Fixed(0) },
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_heap_agrees_with_its_model(operations in prop::collection::vec(operation(), 0..200)) {
        let mut world = World::default();
        for operation in operations {
            world.perform(operation);
            world.verify();
        }
        world.audit();
        world.held.clear();
        world.audit();
    }
}

#[test]
fn a_count_that_overflows_frees_nothing() {
    let busy = Value::string(b"x");
    let pair = Value::pair(busy.clone(), Value::string(&[7; 1000]));
    let count = |value: &Value| value.references().map(|references| references.get());
    let set_count =
        |value: &Value, count| value.references().map(|references| references.set(count));
    let before = pool::held();
    set_count(&busy, u32::MAX);
    assert!(catch_unwind(AssertUnwindSafe(|| pair.clone().unpack::<2>())).is_err());
    assert_eq!((count(&busy), count(pair.field(1))), (Some(u32::MAX), Some(1)));
    assert_eq!((pool::held(), pair.field(1).bytes()[500]), (before, 7));
    set_count(&busy, 2);
    set_count(&pair, 1);
}

#[test]
fn a_size_that_the_header_cannot_hold_is_refused() {
    assert!(catch_unwind(|| Value::slots_with(Value::MOST_SLOTS + 1, |_| Value::UNIT)).is_err());
    assert!(catch_unwind(|| Value::block_with(Tag::FIRST, 1 << 16, |_| Value::UNIT)).is_err());
    assert!(catch_unwind(|| Value::block(Tag(0x8000), [Value::UNIT])).is_err());
    assert!(catch_unwind(|| Value::block(Tag::CLOSURE, [])).is_err());
    assert!(catch_unwind(|| Value::block(Tag::STRING, [Value::UNIT])).is_err());
    assert!(catch_unwind(|| Value::with_bytes(Tag::STRING, usize::MAX, |_| ())).is_err());
}
