//! Decides which parameters a function borrows, after Ullrich and de Moura, "Counting Immutable
//! Beans". Reading a borrowed structure touches no reference count, while an owned one can be taken
//! apart and its memory reused.

use foldhash::{HashMap, HashSet};
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::Passing;

use super::calls::CallGraph;
use crate::base::meter;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Usage};

/// What keeps a variable's value alive, if it is borrowed.
#[derive(Clone, Copy, PartialEq)]
enum Root {
    /// The caller, unless the parameter at this index has to be owned.
    Parameter(usize),
    Global,
    /// The loop that goes through its list.
    Loop,
}

/// Whether a loop takes its `list` apart. That is of no use if something else holds it too.
pub(super) fn is_consumed(consumes: bool, list: &Expr) -> bool {
    consumes
        && !is_lasting(list)
        && (list.root().is_none() || matches!(list, Expr::Read(_, Usage::Last)))
}

/// What `root_of` says of the variable that `value` is, or is a field of. A choice between two
/// such has what both have.
pub(super) fn lender<R: PartialEq>(
    value: &Expr,
    root_of: &dyn Fn(Local) -> Option<R>,
) -> Option<R> {
    let Expr::If(parts) = value else { return root_of(value.root()?) };
    let [then, otherwise] = [&parts[1], &parts[2]].map(|side| root_of(side.last().root()?));
    then.filter(|then| otherwise.as_ref() == Some(then))
}

fn is_lasting(value: &Expr) -> bool {
    matches!(value, Expr::Operation(Operation::GetGlobal(_) | Operation::Constant(_), ..))
}

/// Why a function would own a parameter, from the weakest reason.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reason {
    None,
    /// It keeps the value somewhere, which otherwise costs one count.
    Stores,
    /// It builds in the memory of what it takes apart.
    Reuses,
    /// A loop's next turn can borrow only what the first turn's caller keeps alive.
    Loops,
}

/// What is known of one function's parameters.
struct Parameters {
    roots: Vec<Option<Root>>,
    /// The least reason for which each is owned. Taking apart a shared block counts all its fields.
    thresholds: Vec<Reason>,
    reasons: Vec<Reason>,
    /// Whether it is owned so that its memory is reused.
    is_reused: Vec<bool>,
}

/// For each function, which of its variables are borrowed: some parameters, globals, and their fields.
pub(super) fn infer(
    program: &Program,
    graph: &CallGraph,
    entries: &[FunctionId],
) -> Vec<Vec<bool>> {
    let mut all: Vec<Parameters> =
        program.ids().map(|id| Parameters::of(id, program.function(id))).collect();
    for (function, parameter) in always_global(program, &all, graph.closures.iter().chain(entries))
    {
        all[function].thresholds[parameter] = Reason::Loops;
        all[function].is_reused[parameter] = false;
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) && !meter::is_spent() {
        for (index, function) in program.functions.iter().enumerate() {
            for (owner, parameter, reason) in reasons_in(function, index, &all, graph) {
                has_changed |= all[owner].add(parameter, reason);
            }
        }
    }
    all.iter()
        .map(|own| {
            own.roots.iter().map(|root| root.is_some_and(|root| own.is_borrowed(root))).collect()
        })
        .collect()
}

/// The parameters, each with its function, that are only ever given a global or a part of one. Their
/// memory can never be reused. The functions that are `called_unseen` may be given anything.
fn always_global<'a>(
    program: &Program,
    all: &[Parameters],
    called_unseen: impl Iterator<Item = &'a FunctionId>,
) -> Vec<(usize, usize)> {
    let parameters = |index: usize| (0..all[index].reasons.len()).map(move |own| (index, own));
    let mut others: Vec<_> = called_unseen.flat_map(|id| parameters(id.index())).collect();
    let mut passed_to = HashMap::<_, Vec<_>>::default();
    for (index, (function, own)) in program.functions.iter().zip(all).enumerate() {
        function.body.walk(&mut |expr| {
            let Expr::Operation(Operation::Call(callee), operands, _) = expr else { return };
            for (operand, target) in operands.iter().zip(parameters(callee.index())) {
                match own.part(operand) {
                    Some(source) => {
                        meter::push(passed_to.entry((index, source)).or_default(), target)
                    }
                    None if own.outlasts_call(operand) => {}
                    None => meter::push(&mut others, target),
                }
            }
        });
    }
    let mut is_other = HashSet::default();
    while let Some(other) = others.pop() {
        if is_other.insert(other) {
            others.extend(passed_to.remove(&other).into_iter().flatten());
        }
    }
    (0..all.len()).flat_map(parameters).filter(|own| !is_other.contains(own)).collect()
}

/// Each is for a function, and one of its parameters.
fn reasons_in(
    function: &Function,
    index: usize,
    all: &[Parameters],
    graph: &CallGraph,
) -> Vec<(usize, usize, Reason)> {
    let own = &all[index];
    let mut reasons = Vec::new();
    let mut add = |parameter: Option<usize>, reason| {
        reasons.extend(parameter.map(|own| (index, own, reason)))
    };
    function.body.walk(&mut |expr| {
        if let Expr::Each { consumes, parts, .. } = expr
            && is_consumed(*consumes, &parts[0])
        {
            add(own.whole(&parts[0]), Reason::Reuses);
        }
        let Expr::Operation(operation, operands, _) = expr else { return };
        for (position, operand) in operands.iter().enumerate() {
            match operation {
                Operation::Block(_) | Operation::Slots => add(own.whole(operand), Reason::Stores),
                // A recursion passes its parameters on far more often than it captures or applies them.
                Operation::Closure(_) | Operation::Apply
                    if !graph.recurses[index] && matches!(operand, Expr::Read(_, Usage::Last)) =>
                {
                    add(own.whole(operand), Reason::Stores)
                }
                Operation::Call(callee) if all[callee.index()].is_reused[position] => {
                    add(own.part(operand), Reason::Reuses)
                }
                Operation::Call(callee) if all[callee.index()].is_owned(position) => {
                    add(own.whole(operand), Reason::Stores)
                }
                Operation::Primitive(primitive)
                    if primitive.parameters[position] == Passing::Owned =>
                {
                    add(own.whole(operand), Reason::Reuses)
                }
                _ => {}
            }
        }
    });
    function.body.for_each_result(true, &mut |result| match result {
        Expr::Operation(Operation::Call(callee), operands, _)
            if graph.group_of[callee.index()] == graph.group_of[index] =>
        {
            let others =
                operands.iter().enumerate().filter(|(_, operand)| !own.outlasts_call(operand));
            reasons.extend(others.map(|(position, _)| (callee.index(), position, Reason::Loops)));
        }
        _ => reasons.extend(own.whole(result).map(|parameter| (index, parameter, Reason::Stores))),
    });
    reasons
}

impl Parameters {
    fn of(id: FunctionId, function: &Function) -> Parameters {
        let count = function.parameters.len();
        let mut own = Parameters {
            roots: roots(function),
            thresholds: vec![Reason::Stores; count],
            reasons: vec![Reason::None; count],
            is_reused: vec![false; count],
        };
        let mut rebuilt = Vec::new();
        function.body.walk(&mut |expr| {
            let Expr::Block(statements, _) = expr else { return };
            for statement in statements {
                if let Statement::Unpack { from, fields, .. } = statement && let Some(Root::Parameter(parameter)) = own.roots[from.index()] {
                    own.thresholds[parameter] = Reason::Reuses;
                    let is_alike = |part: &Expr| matches!(part, Expr::Operation(Operation::Block(_), new, _) if new.len() == fields.len());
                    rebuilt.extend(expr.may_contain(is_alike).then_some(parameter));
                }
            }
        });
        for (threshold, _) in own
            .thresholds
            .iter_mut()
            .zip(kept_across_recursion(id, function))
            .filter(|(_, is_kept)| *is_kept)
        {
            *threshold = Reason::Loops;
        }
        rebuilt.into_iter().for_each(|parameter| _ = own.add(parameter, Reason::Reuses));
        own
    }

    /// Says whether that is news.
    fn add(&mut self, parameter: usize, reason: Reason) -> bool {
        let before = (self.reasons[parameter], self.is_reused[parameter]);
        if reason > self.reasons[parameter] {
            self.reasons[parameter] = reason;
        }
        self.is_reused[parameter] |=
            reason == Reason::Reuses && reason >= self.thresholds[parameter];
        before != (self.reasons[parameter], self.is_reused[parameter])
    }

    fn is_owned(&self, parameter: usize) -> bool {
        self.roots[parameter].is_some() && self.reasons[parameter] >= self.thresholds[parameter]
    }

    fn is_borrowed(&self, root: Root) -> bool {
        !matches!(root, Root::Parameter(parameter) if self.is_owned(parameter))
    }

    /// The parameter that `value` is, or is a part of.
    fn part(&self, value: &Expr) -> Option<usize> {
        match lender(value, &|local| self.roots[local.index()])? {
            Root::Parameter(parameter) => Some(parameter),
            Root::Global | Root::Loop => None,
        }
    }

    /// Whether something other than this call keeps `value` alive.
    fn outlasts_call(&self, value: &Expr) -> bool {
        match lender(value, &|local| self.roots[local.index()]) {
            Some(Root::Parameter(parameter)) => !self.is_owned(parameter),
            root => root == Some(Root::Global) || is_lasting(value),
        }
    }

    fn whole(&self, value: &Expr) -> Option<usize> {
        let Expr::Read(local, _) = value else { return None };
        self.part(value).filter(|parameter| *parameter == local.index())
    }
}

/// For each parameter, whether the function takes it apart but still holds it while it calls
/// itself. Owning it would then free nothing any sooner.
fn kept_across_recursion(id: FunctionId, function: &Function) -> Vec<bool> {
    const LARGEST: usize = 2_000;
    let count = function.parameters.len();
    let (mut is_viewed, mut is_kept) = (vec![false; count], vec![false; count]);
    if function.body.size() > LARGEST {
        return is_kept;
    }
    let is_recursion = |statement: &Statement| matches!(statement, Statement::Let(_, Expr::Operation(Operation::Call(callee), ..)) if *callee == id);
    function.body.walk(&mut |expr| {
        let Expr::Block(statements, result) = expr else { return };
        for statement in statements {
            if let Statement::Unpack { from, usage: Usage::Keep, .. } = statement
                && from.index() < count
            {
                is_viewed[from.index()] = true;
            }
        }
        if statements.iter().any(is_recursion) {
            result.walk(&mut |later| match later {
                Expr::Read(local, _) if local.index() < count => {
                    is_kept[local.index()] |= is_viewed[local.index()]
                }
                _ => {}
            });
        }
    });
    is_kept
}

/// For each variable, what it is, or is a part of.
fn roots(function: &Function) -> Vec<Option<Root>> {
    let mut roots = vec![None; function.variables.len()];
    let could_borrow = |local: Local| {
        function.variable(local).rep == Rep::Boxed && !function.variable(local).is_mutable
    };
    for (index, parameter) in function.parameters.iter().enumerate() {
        roots[index] = could_borrow(*parameter).then_some(Root::Parameter(index));
    }
    function.body.walk(&mut |expr| match expr {
        Expr::Each { item, consumes, parts, .. } if !is_consumed(*consumes, &parts[0]) => {
            roots[item.index()] = Some(Root::Loop);
        }
        Expr::Block(statements, _) => {
            for statement in statements {
                let (root, parts) = match statement {
                    Statement::Unpack { from, fields, .. } => (roots[from.index()], fields.clone()),
                    Statement::Let(local, value) if is_lasting(value) => {
                        (Some(Root::Global), vec![Some(*local)])
                    }
                    Statement::Let(local, value) => {
                        (lender(value, &|from| roots[from.index()]), vec![Some(*local)])
                    }
                    _ => continue,
                };
                for part in parts.into_iter().flatten().filter(|part| could_borrow(*part)) {
                    roots[part.index()] = root;
                }
            }
        }
        _ => {}
    });
    roots
}
