//! What each function is to be written from, and which are still needed.

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::code::{FunctionId, Global};

use super::facts::KnownClosure;
use super::source::{self, Source};
use super::specialize::Specialization;
use super::{Outlook, Passes, removed};
use crate::base::meter;
use crate::ir::{Function, Program};

/// Inlining may copy this many nodes, and half as many as the program has. So may specializing.
const LEAST_ALLOWANCE: usize = 1_500;

#[derive(Clone, Copy, PartialEq)]
enum Need {
    None,
    /// Its size is taken from the allowance until the function that asked for it is finished.
    Likely,
    Sure,
}

pub(super) struct Catalog<'p> {
    /// It has the functions that are finished.
    pub(super) program: &'p mut Program,
    pub(super) outlook: &'p Outlook<'p>,
    pub(super) passes: Passes,
    /// How many more nodes may be inlined, and how many copied into new functions.
    pub(super) inlining_allowance: usize,
    allowance: usize,
    pub(super) specializations: HashMap<Specialization, FunctionId>,
    pub(super) globals: HashMap<Global, KnownClosure>,
    sources: Vec<(Rc<Source>, Need)>,
    likely: Vec<usize>,
    needed: VecDeque<FunctionId>,
    /// Those that are to stay as they were lowered.
    unchanged: Vec<usize>,
}

impl<'p> Catalog<'p> {
    pub(super) fn new(
        program: &'p mut Program,
        outlook: &'p Outlook<'p>,
        passes: Passes,
        roots: &[FunctionId],
    ) -> Catalog<'p> {
        let sources = source::take_all(program);
        let allowance = LEAST_ALLOWANCE + sources.iter().map(Source::size).sum::<usize>() / 2;
        let mut catalog = Catalog {
            program,
            outlook,
            passes,
            inlining_allowance: allowance,
            allowance,
            specializations: HashMap::default(),
            globals: HashMap::default(),
            sources: sources.into_iter().map(|source| (Rc::new(source), Need::None)).collect(),
            likely: Vec::new(),
            needed: VecDeque::new(),
            unchanged: Vec::new(),
        };
        roots.iter().for_each(|root| catalog.need(*root));
        catalog
    }

    /// `None` for a function of an earlier program.
    pub(super) fn source(&self, id: FunctionId) -> Option<&Rc<Source>> {
        Some(&self.sources[self.program.position(id)?].0)
    }

    /// Numbers a new function, if the allowance has room for it.
    pub(super) fn add(&mut self, source: Source) -> Option<FunctionId> {
        self.allowance = self.allowance.checked_sub(source.size())?;
        meter::keep(
            size_of::<Source>()
                + size_of_val(&source.parameters[..])
                + 4 * size_of_val(&source.prelude[..]),
        );
        let id = self.program.add(removed(&source.original.function));
        self.likely.push(self.sources.len());
        self.sources.push((Rc::new(source), Need::Likely));
        Some(id)
    }

    /// Says whether the function `id`, which [`Catalog::add`] has made, may be used once more.
    pub(super) fn reuse(&mut self, id: FunctionId) -> bool {
        let Some(position) = self.program.position(id) else { return false };
        let (source, need) = &mut self.sources[position];
        if *need == Need::None
            && let Some(left) = self.allowance.checked_sub(source.size())
        {
            (self.allowance, *need) = (left, Need::Likely);
            self.likely.push(position);
        }
        *need != Need::None
    }

    fn need(&mut self, id: FunctionId) {
        let Some(position) = self.program.position(id) else { return };
        let (source, need) = &mut self.sources[position];
        if *need == Need::None && source.generation > 0 {
            self.allowance = self.allowance.saturating_sub(source.size());
        }
        if std::mem::replace(need, Need::Sure) != Need::Sure {
            self.needed.push_back(id);
        }
    }

    pub(super) fn next_needed(&mut self) -> Option<FunctionId> {
        self.needed.pop_front().filter(|_| !meter::is_spent())
    }

    /// Takes the new form of the function `id`. Without one, it stays as it is.
    pub(super) fn finish(&mut self, id: FunctionId, function: Option<Function>) {
        let Some(position) = self.program.position(id) else { return };
        let original = self.sources[position].0.original.clone();
        if function.is_some() || original.has_calls {
            let body = &function.as_ref().unwrap_or(&original.function).body;
            body.walk(&mut |expr| expr.target().into_iter().for_each(|id| self.need(id)));
        }
        match function {
            Some(function) => self.program.functions[position] = function,
            None => self.unchanged.push(position),
        }
        for position in self.likely.drain(..) {
            if let (source, need @ Need::Likely) = &mut self.sources[position] {
                self.allowance += source.size();
                *need = Need::None;
            }
        }
    }

    /// Completes the program, and gives what is left of the allowance.
    pub(super) fn close(self) -> usize {
        let original = |position: &usize| self.sources[*position].0.original.clone();
        let originals: Vec<_> = self.unchanged.iter().map(original).collect();
        drop(self.sources);
        for (position, mut original) in
            self.unchanged.into_iter().zip(originals.into_iter().filter_map(Rc::into_inner))
        {
            std::mem::swap(&mut self.program.functions[position], &mut original.function);
        }
        self.allowance + self.inlining_allowance
    }
}
