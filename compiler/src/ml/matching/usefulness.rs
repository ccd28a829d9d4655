//! Finds the arms of a match that some value reaches, and a value that reaches none.
//!
//! This is the usefulness of Maranget, "Warnings for Pattern Matching", asked of all arms in one
//! search. A row lists only the tests that it has left, so a wide record costs what its patterns
//! say. The search splits on the row with the fewest, and leaves a branch that can tell nothing new.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::{Head, Shape, example};
use crate::base::bounds::{deep, try_deep};
use crate::base::meter;
use crate::base::order;
use crate::ml::check::context::Context;
use crate::types::Type;

/// What a step of the search costs on the meter, and the most that it allocates.
pub(super) const WORK_PER_STEP: usize = 3;
const BYTES_PER_STEP: usize = 96;

pub(super) struct Arm {
    pub(super) shape: Shape,
    pub(super) is_guarded: bool,
}

pub(super) struct Findings {
    pub(super) is_reached: Vec<bool>,
    pub(super) missing: Option<Shape>,
    /// `None` if the search ran out of work before it ended.
    pub(super) work_left: Option<usize>,
}

/// A part of the matched value. The whole is number zero.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place(usize);

/// A pattern other than a wildcard, and the part that must match it.
#[derive(Clone, Copy)]
struct Test<'s> {
    place: Place,
    shape: &'s Shape,
}

/// One way into an arm.
#[derive(Clone)]
struct Row<'s> {
    arm: usize,
    tests: Rc<[Test<'s>]>,
    /// False where another branch would reach the row if this one does.
    is_asked: bool,
}

/// A row that tests the place being split on.
struct Entry<'s> {
    /// Its position among the rows.
    index: usize,
    /// What it needs of the parts.
    parts: &'s [Shape],
}

/// What the present branch has chosen for a place.
struct Choice {
    place: Place,
    head: Head,
    parts: std::ops::Range<usize>,
}

struct OutOfWork;

struct Search<'s> {
    context: &'s Context,
    arms: &'s [Arm],
    is_reached: Vec<bool>,
    missing: Option<Shape>,
    choices: Vec<Choice>,
    work: usize,
    /// How many more steps the present branch has the memory for.
    room: usize,
}

pub(super) fn search(
    context: &Context,
    arms: &[Arm],
    wants_missing: bool,
    work: usize,
) -> Findings {
    let row =
        |arm: usize| Row { arm, tests: tests(0, [&arms[arm].shape]).collect(), is_asked: true };
    let rows = (0..arms.len()).map(row).collect();
    let is_reached = vec![false; arms.len()];
    let mut search = Search {
        context,
        arms,
        is_reached,
        missing: None,
        choices: Vec::new(),
        work,
        room: meter::bytes_left() / BYTES_PER_STEP,
    };
    let work_left = search.explore(rows, wants_missing).ok().map(|()| search.work);
    Findings { is_reached: search.is_reached, missing: search.missing, work_left }
}

/// The tests that `shapes` make of the places from `first` on.
fn tests<'s>(
    first: usize,
    shapes: impl IntoIterator<Item = &'s Shape>,
) -> impl Iterator<Item = Test<'s>> {
    let all = (first..)
        .zip(shapes)
        .map(|(place, shape)| Test { place: Place(place), shape: shape.bare() });
    all.filter(|test| !matches!(test.shape, Shape::Any))
}

/// The rows, sorted by what they need of one place.
#[derive(Default)]
struct Split<'s> {
    /// In the order of their first mention.
    heads: Vec<(&'s Head, Vec<Entry<'s>>)>,
    positions: HashMap<&'s Head, usize>,
    /// The rows that take anything there.
    wild: Vec<usize>,
}

impl<'s> Search<'s> {
    fn spend(&mut self, steps: usize) -> Result<(), OutOfWork> {
        self.work = self.work.checked_sub(steps).ok_or(OutOfWork)?;
        self.room = self.room.checked_sub(steps).ok_or(OutOfWork)?;
        if meter::spend(steps * WORK_PER_STEP) { Ok(()) } else { Err(OutOfWork) }
    }

    /// Looks at the values that the choices so far allow, which only `rows` can match.
    fn explore(
        &mut self,
        mut rows: Vec<Row<'s>>,
        mut wants_missing: bool,
    ) -> Result<(), OutOfWork> {
        self.spend(1 + rows.len())?;
        let is_certain = |row: &Row| row.tests.is_empty() && !self.arms[row.arm].is_guarded;
        if let Some(last) = rows.iter().position(is_certain) {
            rows.truncate(last + 1);
            wants_missing = false;
        }
        // A row is reached once it has no tests, and only guarded rows come before it.
        for row in &rows {
            self.is_reached[row.arm] |= row.tests.is_empty();
            if !self.arms[row.arm].is_guarded {
                break;
            }
        }
        let is_open = |row: &Row| row.is_asked && !self.is_reached[row.arm];
        rows.retain(|row| is_open(row) || !self.arms[row.arm].is_guarded);
        wants_missing &= self.missing.is_none();
        if !wants_missing {
            rows.truncate(rows.iter().rposition(is_open).map_or(0, |last| last + 1));
        }
        let shortest =
            rows.iter().filter(|row| !row.tests.is_empty()).min_by_key(|row| row.tests.len());
        match shortest.map(|row| row.tests[0].place) {
            Some(place) => deep(|| self.branch(rows, place, wants_missing)),
            None if wants_missing => {
                let choices = self.choices.iter().map(|choice| (choice.place, choice)).collect();
                self.missing = Some(value_at(Place(0), &choices));
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// Takes the test of `place` out of each row.
    fn split(&mut self, rows: &mut [Row<'s>], place: Place) -> Result<Split<'s>, OutOfWork> {
        let mut split = Split::default();
        for (index, row) in rows.iter_mut().enumerate() {
            self.spend(1 + row.tests.len() / 4)?;
            let mut pending = match row.tests.iter().find(|test| test.place == place) {
                Some(test) => vec![test.shape],
                None => {
                    split.wild.push(index);
                    continue;
                }
            };
            row.tests = row.tests.iter().copied().filter(|test| test.place != place).collect();
            while let Some(shape) = pending.pop() {
                self.spend(1)?;
                match shape.bare() {
                    Shape::Or(alternatives) => pending.extend(alternatives.iter().rev()),
                    Shape::Test(_, head, parts) => {
                        if !meter::spend(2 * head.weight()) {
                            return Err(OutOfWork);
                        }
                        let position = *split.positions.entry(head).or_insert(split.heads.len());
                        if position == split.heads.len() {
                            split.heads.push((head, Vec::new()));
                        }
                        let (_, entries) = &mut split.heads[position];
                        entries.push(Entry { index, parts });
                    }
                    _ => split.wild.push(index),
                }
            }
        }
        Ok(split)
    }

    /// Explores each head that `place` can have.
    fn branch(
        &mut self,
        mut rows: Vec<Row<'s>>,
        place: Place,
        wants_missing: bool,
    ) -> Result<(), OutOfWork> {
        let Split { heads, positions, wild } = self.split(&mut rows, place)?;
        let first_part = self.choices.last().map_or(1, |last| last.parts.end);
        let sample = heads.first().map(|(head, _)| *head);
        let is_complete =
            sample.is_some_and(|head| head.alternatives(self.context) == Some(heads.len()));
        let room = self.room;
        if !is_complete {
            let depth = self.choices.len();
            let is_present = |head: &Head| positions.contains_key(head);
            if let Some((head, count)) =
                sample.and_then(|sample| example::absent_head(self.context, sample, is_present))
            {
                self.spend(count / 4)?;
                self.choices.push(Choice { place, head, parts: first_part..first_part + count });
            }
            self.explore(wild.iter().map(|index| rows[*index].clone()).collect(), wants_missing)?;
            self.choices.truncate(depth);
        }
        // Heads with no parts that leave the same rows, as those of a range do, need one look.
        let mut seen = HashSet::default();
        for (head, entries) in heads {
            self.room = room;
            let count = entries[0].parts.len();
            if count == 0
                && !seen.insert(entries.iter().map(|entry| entry.index).collect::<Vec<_>>())
            {
                continue;
            }
            // With a head absent, its branch has shown all that a wildcard can.
            let last = if is_complete { rows.len() } else { entries[entries.len() - 1].index };
            let mut inside: Vec<(usize, Row)> = Vec::new();
            for Entry { index, parts } in entries {
                let row = &rows[index];
                self.spend(1 + (parts.len() + row.tests.len()) / 4)?;
                let tests = tests(first_part, parts).chain(row.tests.iter().copied()).collect();
                inside.push((index, Row { tests, ..row.clone() }));
            }

            let wild = wild.iter().take_while(|index| **index <= last);
            inside.extend(wild.map(|&index| {
                (
                    index,
                    Row { is_asked: is_complete && rows[index].is_asked, ..rows[index].clone() },
                )
            }));
            order::sort_by_key(&mut inside, |(index, _)| *index);
            self.choices.push(Choice {
                place,
                head: head.clone(),
                parts: first_part..first_part + count,
            });
            self.explore(
                inside.into_iter().map(|(_, row)| row).collect(),
                wants_missing && is_complete,
            )?;
            self.choices.pop();
        }
        Ok(())
    }
}

/// A pattern for the values that `choices` allow at `place`.
fn value_at(place: Place, choices: &HashMap<Place, &Choice>) -> Shape {
    let Some(Choice { head, parts, .. }) = choices.get(&place) else { return Shape::Any };
    let parts =
        parts.clone().map(|part| try_deep(|| value_at(Place(part), choices)).unwrap_or(Shape::Any));
    Shape::Test(Type::UNIT, head.clone(), parts.collect())
}
