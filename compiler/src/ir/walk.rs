//! The ways to visit the parts of an expression.

use super::{Expr, Local, Operation, Statement};
use crate::base::bounds::deep_or_default;
use crate::base::meter;

/// Whether a node binds a variable, or uses one that is bound elsewhere.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mention {
    Binds,
    Uses,
}

/// Defines the accessors that exist for both `&` and `&mut`.
macro_rules! accessors {
    ($for_each_child:ident, $children:ident, $walk:ident, $for_each_result:ident, $locals:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// In the order of their evaluation.
            #[inline]
            pub(crate) fn $for_each_child<'e>(&'e $($mutable)? self, mut visit: impl FnMut(&'e $($mutable)? Expr)) {
                let parts = match self {
                    Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..) | Expr::Fail(_) => return,
                    Expr::Operation(_, parts, _) | Expr::First(_, parts) => &$($mutable)? parts[..],
                    Expr::If(parts) | Expr::For { parts, .. } => &$($mutable)? parts[..],
                    Expr::Try(parts, _) | Expr::While(parts, _) | Expr::Each { parts, .. } => &$($mutable)? parts[..],
                    Expr::Switch(switch) => return switch.arms.$iter().for_each(|arm| visit(&$($mutable)? arm.body)),
                    Expr::Return(value) => return visit(value),
                    Expr::Block(statements, result) => {
                        for statement in statements {
                            if let Statement::Let(_, value) | Statement::Do(value) = statement {
                                visit(value);
                            }
                        }
                        return visit(result);
                    }
                };
                for part in parts {
                    visit(part);
                }
            }

            pub(crate) fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                let mut children = Vec::new();
                self.$for_each_child(|child| children.push(child));
                children
            }

            /// Calls `visit` on this and on every part of it, outermost first.
            pub(crate) fn $walk(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Expr)) {
                // Its frames are small, so a few levels count as one.
                fn within(expr: &$($mutable)? Expr, levels: u8, visit: &mut dyn FnMut(&$($mutable)? Expr)) -> usize {
                    let mut count = 1;
                    visit(expr);
                    expr.$for_each_child(|child| match levels {
                        _ if child.is_leaf() => {
                            count += 1;
                            visit(child)
                        }
                        0 => deep_or_default(|| child.$walk(visit)),
                        _ => count += within(child, levels - 1, visit),
                    });
                    count
                }
                meter::spend(2 * within(self, 6, visit));
            }

            /// Calls `visit` on each expression whose value is the result of the function that has
            /// this part. `is_result` says whether this part's own value is.
            pub(crate) fn $for_each_result(&$($mutable)? self, is_result: bool, visit: &mut dyn FnMut(&$($mutable)? Expr)) {
                // The children from here on give the expression's own value.
                let passing = match &*self {
                    Expr::Block(statements, _) => {
                        statements.iter().filter(|own| matches!(own, Statement::Let(..) | Statement::Do(_))).count()
                    }
                    Expr::If(_) | Expr::Try(..) => 1,
                    Expr::Switch(_) | Expr::First(..) | Expr::Return(_) => 0,
                    _ => usize::MAX,
                };
                let is_result = is_result || matches!(self, Expr::Return(_));
                let mut index = 0;
                self.$for_each_child(|child| {
                    let is_result = is_result && index >= passing;
                    if is_result || !child.is_leaf() {
                        deep_or_default(|| child.$for_each_result(is_result, visit));
                    }
                    index += 1;
                });
                if is_result && passing == usize::MAX {
                    visit(self);
                }
            }

            /// The variables that this node itself mentions.
            #[inline]
            pub(crate) fn $locals(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Local, Mention)) {
                match self {
                    Expr::Read(local, _)
                    | Expr::Operation(Operation::Assign(local) | Operation::Take(local), ..) => visit(local, Mention::Uses),
                    Expr::Switch(switch) => visit(&$($mutable)? switch.on, Mention::Uses),
                    Expr::Try(_, local) | Expr::For { counter: local, .. } | Expr::Each { item: local, .. } => visit(local, Mention::Binds),
                    Expr::Block(statements, _) => statements.$iter().for_each(|statement| match statement {
                        Statement::Let(local, _) => visit(local, Mention::Binds),
                        Statement::Unpack { from, fields, .. } => {
                            visit(from, Mention::Uses);
                            fields.$iter().flatten().for_each(|field| visit(field, Mention::Binds));
                        }
                        Statement::Do(_) | Statement::Drop(_) | Statement::Release(_) => {}
                    }),
                    _ => {}
                }
            }
        }
    };
}
accessors!(for_each_child, children, walk, for_each_result, locals, iter);
accessors!(
    for_each_child_mut,
    children_mut,
    walk_mut,
    for_each_result_mut,
    locals_mut,
    iter_mut,
    mut
);

impl Expr {
    /// Whether `test` may hold of this or of a part of it. A large expression is assumed to pass.
    pub(crate) fn may_contain(&self, test: impl Fn(&Expr) -> bool) -> bool {
        const MOST_VISITS: usize = 64;
        self.search(&test, &mut { MOST_VISITS })
    }

    fn search(&self, test: &dyn Fn(&Expr) -> bool, visits_left: &mut usize) -> bool {
        let mut holds = *visits_left == 0 || test(self);
        *visits_left = visits_left.saturating_sub(1);
        if !holds {
            self.for_each_child(|child| {
                meter::spend(1);
                holds = holds || child.search(test, visits_left);
            });
        }
        holds
    }

    /// Whether it may change a variable.
    pub(crate) fn may_assign(&self) -> bool {
        self.may_contain(|expr| {
            matches!(expr, Expr::Operation(Operation::Assign(_) | Operation::Take(_), ..))
        })
    }

    /// Whether `test` holds of this or of any part of it.
    pub(crate) fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut holds = false;
        self.walk(&mut |part| holds |= test(part));
        holds
    }

    /// The number of its nodes.
    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }
}
