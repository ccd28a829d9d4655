//! Builds a string or other constant data once, where it is first needed, and then shares it.

use microcaml_runtime::library::{Primitive, control, internal};
use microcaml_runtime::{Tag, exception, literal};

use super::Outlook;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ir::{Expr, Operation, Program};

/// What is shared stays until the script ends, and counts as its memory.
const MOST_BYTES: usize = 48 << 10;
const WORD: usize = 8;

struct Sharer<'p> {
    program: &'p mut Program,
    tests_identity: bool,
    bytes_left: usize,
}

pub(super) fn share(program: &mut Program, outlook: &Outlook) {
    let ids = program.ids();
    let mut sharer =
        Sharer { program, tests_identity: outlook.tests_identity, bytes_left: MOST_BYTES };
    for (position, id) in ids.enumerate() {
        let mut body = sharer.program.functions[position].body.take();
        let bytes = sharer.within(&mut body, id != outlook.main);
        sharer.share(&mut body, bytes.filter(|_| id != outlook.main));
        sharer.program.functions[position].body = body;
    }
}

/// Its message is needed only when something has gone wrong.
fn is_complaint(primitive: &Primitive) -> bool {
    [
        &control::reject::PRIMITIVE,
        &internal::match_failure::PRIMITIVE,
        &internal::assert_failure::PRIMITIVE,
    ]
    .contains(&primitive)
}

fn bytes_of_text(expr: &Expr) -> Option<usize> {
    if let Expr::Text(text) = expr { Some(3 * WORD + text.len()) } else { None }
}

impl Sharer<'_> {
    /// The bytes that `expr` takes, if it is constant. Otherwise shares the constants inside it.
    fn within(&mut self, expr: &mut Expr, is_repeated: bool) -> Option<usize> {
        match expr {
            Expr::Int(_) | Expr::Float(_) => return Some(0),
            Expr::Text(_) => return bytes_of_text(expr).filter(|_| !self.tests_identity),
            Expr::Read(..) | Expr::Fail(_) => return None,
            Expr::Operation(Operation::Primitive(primitive), operands, _) => {
                match &mut operands[..] {
                    [raised] if **primitive == control::raise::PRIMITIVE && is_repeated => {
                        let is_shared = self.share_raised(raised);
                        if is_shared {
                            return None;
                        }
                    }
                    [Expr::Text(recipe)] if **primitive == internal::constant::PRIMITIVE => {
                        return meter::scan(4 * recipe.len())
                            .then(|| literal::frozen_bytes(recipe))?
                            .filter(|_| !self.tests_identity);
                    }
                    _ if is_complaint(primitive) => return None,
                    _ => {}
                }
            }
            // Any other exception notes where it was raised, so only its name is shared.
            Expr::Operation(Operation::Block(Tag::EXCEPTION), fields, _) if is_repeated => {
                let name = &mut fields[exception::NAME];
                self.share(name, bytes_of_text(name));
            }
            Expr::Operation(Operation::Constant(_), ..) => return None,
            Expr::Operation(Operation::Block(tag), fields, _)
                if *tag != Tag::EXCEPTION && !self.tests_identity =>
            {
                let sizes: Vec<_> =
                    fields.iter_mut().map(|field| self.inside(field, is_repeated)).collect();
                let bytes = sizes.iter().try_fold(WORD, |sum, bytes| Some(sum + WORD + (*bytes)?));
                if bytes.is_none() && is_repeated {
                    fields
                        .iter_mut()
                        .zip(sizes)
                        .for_each(|(field, bytes)| self.share(field, bytes));
                }
                return bytes;
            }
            _ => {}
        }
        let is_repeated = is_repeated || expr.is_loop();
        expr.for_each_child_mut(|child| {
            let bytes = self.inside(child, is_repeated);
            self.share(child, bytes.filter(|_| is_repeated));
        });
        None
    }

    /// Shares an exception that has no arguments, if `raised` builds one. A handler that keeps it makes a copy.
    fn share_raised(&mut self, raised: &mut Expr) -> bool {
        let Expr::Operation(Operation::Block(Tag::EXCEPTION), fields, _) = raised else {
            return false;
        };
        let [Expr::Text(name), history, Expr::Int(_), Expr::Int(_)] = &mut fields[..] else {
            return false;
        };
        let bytes = 8 * WORD + name.len();
        if bytes > self.bytes_left {
            return false;
        }
        *history = Expr::Int(exception::SHARED);
        self.share(raised, Some(bytes));
        true
    }

    fn inside(&mut self, part: &mut Expr, is_repeated: bool) -> Option<usize> {
        match part.is_leaf() {
            true => self.within(part, is_repeated),
            false => deep_or_default(|| self.within(part, is_repeated)),
        }
    }

    fn share(&mut self, expr: &mut Expr, bytes: Option<usize>) {
        if let Some(bytes) = bytes.filter(|bytes| (1..=self.bytes_left).contains(bytes)) {
            self.bytes_left -= bytes;
            *expr = Expr::pure(Operation::Constant(self.program.new_global()), [expr.take()]);
        }
    }
}
