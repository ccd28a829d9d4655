//! Jumps on a condition, which is then never a value.

use microcaml_runtime::code::{Address, Instruction as I, Register};
use microcaml_runtime::library::Primitive;

use super::branch::{UNKNOWN, undropped};
use super::operation::small_constant;
use super::{Destination, Emitter, Jumps};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ir::{Expr, Operation, Rep, Site};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Relation {
    fn of(primitive: &Primitive, operands: &[Expr]) -> Option<(Relation, Rep)> {
        let has_constant = operands.iter().any(|operand| small_constant(operand).is_some());
        Some(match primitive.name() {
            "%int_less" => (Relation::Less, Rep::Int),
            "%int_at_most" => (Relation::AtMost, Rep::Int),
            "%int_greater" => (Relation::Greater, Rep::Int),
            "%int_at_least" => (Relation::AtLeast, Rep::Int),
            "Int.equal" => (Relation::Equal, Rep::Int),
            "%int_unequal" => (Relation::Unequal, Rep::Int),
            "==" if has_constant => (Relation::Equal, Rep::Boxed),
            "!=" if has_constant => (Relation::Unequal, Rep::Boxed),
            "%float_less" => (Relation::Less, Rep::Float),
            "%float_at_most" => (Relation::AtMost, Rep::Float),
            "%float_greater" => (Relation::Greater, Rep::Float),
            "%float_at_least" => (Relation::AtLeast, Rep::Float),
            _ => return None,
        })
    }

    fn negated(self) -> Relation {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        [AtLeast, Greater, AtMost, Less, Unequal, Equal][self as usize]
    }

    fn swapped(self) -> Relation {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        [Greater, AtLeast, Less, AtMost, Equal, Unequal][self as usize]
    }
}

/// Whether a jump instruction can stand for this call.
pub(super) fn is_test(primitive: &Primitive, operands: &[Expr]) -> bool {
    matches!(primitive.name(), "not" | "==" | "!=" | "String.equal")
        || Relation::of(primitive, operands).is_some()
}

impl Emitter<'_> {
    /// Jumps if `condition` is `wanted`, and falls through otherwise.
    pub(super) fn jump_when(&mut self, condition: &Expr, wanted: bool) -> Jumps {
        let top = self.top;
        let jumps = deep_or_default(|| match undropped(condition) {
            Expr::Int(truth) => Vec::from_iter((wanted == (*truth != 0)).then(|| self.jump())),
            // `a && b` and `a || b`: when `a` picks the constant, that is the answer.
            Expr::If(parts) if matches!(**parts, [_, Expr::Int(_), _] | [_, _, Expr::Int(_)]) => {
                let (decisive, constant, other) = match &**parts {
                    [_, Expr::Int(constant), other] => (true, *constant != 0, other),
                    [_, other, otherwise] => (false, !matches!(otherwise, Expr::Int(0)), other),
                };
                let mut decided = self.jump_when(&parts[0], decisive);
                let mut jumps = self.jump_when(other, wanted);
                meter::scan(size_of_val(&decided[..]));
                if constant == wanted {
                    jumps.append(&mut decided)
                } else {
                    self.land(decided)
                }
                jumps
            }
            Expr::If(parts) => {
                let if_false = self.jump_when(&parts[0], false);
                let mut jumps = self.jump_when(&parts[1], wanted);
                let past = self.jump();
                self.land(if_false);
                meter::scan(size_of_val(&jumps[..]));
                jumps.extend(self.jump_when(&parts[2], wanted));
                self.land(vec![past]);
                jumps
            }
            Expr::Block(statements, result) => {
                self.statements(statements, result, Destination::Nowhere);
                self.jump_when(result, wanted)
            }
            Expr::Operation(Operation::Primitive(primitive), operands, site)
                if is_test(primitive, operands) =>
            {
                self.test(primitive, operands, *site, wanted)
            }
            condition => {
                let [truth] = self.operands([(condition, Rep::Int)]);
                vec![self.compare_with(
                    truth,
                    if wanted { Relation::Unequal } else { Relation::Equal },
                    0,
                )]
            }
        });
        self.top = top;
        jumps
    }

    /// Jumps if the comparison or negation `primitive` gives `wanted`.
    pub(super) fn test(
        &mut self,
        primitive: &Primitive,
        operands: &[Expr],
        site: Site,
        wanted: bool,
    ) -> Jumps {
        let [left, right] = operands else { return self.jump_when(&operands[0], !wanted) };
        let Some((relation, rep)) = Relation::of(primitive, operands) else {
            let [left, right] = self.operands([(left, Rep::Boxed), (right, Rep::Boxed)]);
            let (jump, target) = (self.here(), UNKNOWN);
            match primitive.name() {
                "String.equal" => {
                    self.push_at(I::JumpOnEqualTexts { wanted, left, right, target }, site)
                }
                name => {
                    _ = self.push(I::JumpOnSame {
                        wanted: wanted == (name == "=="),
                        left,
                        right,
                        target,
                    })
                }
            }
            return vec![jump];
        };
        if rep == Rep::Float {
            let [left, right] = self.operands([(left, rep), (right, rep)]);
            let (left, right) = if matches!(relation, Relation::Less | Relation::AtMost) {
                (left, right)
            } else {
                (right, left)
            };
            let is_strict = matches!(relation, Relation::Less | Relation::Greater);
            let target = UNKNOWN;
            let unless = self.push(if is_strict {
                I::JumpUnlessLessFloat { left, right, target }
            } else {
                I::JumpUnlessAtMostFloat { left, right, target }
            });
            let jump = if wanted { self.jump() } else { unless };
            self.land(Vec::from_iter(wanted.then_some(unless)));
            return vec![jump];
        }
        let relation = if wanted { relation } else { relation.negated() };
        vec![match (small_constant(left), small_constant(right)) {
            (_, Some(constant)) => self
                .operands([(left, rep)])
                .map(|left| self.compare_with(left, relation, constant.into()))[0],
            (Some(constant), _) => self
                .operands([(right, rep)])
                .map(|right| self.compare_with(right, relation.swapped(), constant.into()))[0],
            _ => {
                let [left, right] = self.operands([(left, rep), (right, rep)]);
                self.compare(left, relation, right)
            }
        }]
    }

    pub(super) fn compare(
        &mut self,
        left: Register,
        relation: Relation,
        right: Register,
    ) -> Address {
        let target = UNKNOWN;
        match relation {
            Relation::Less => self.push(I::JumpIfLess { left, right, target }),
            Relation::AtMost => self.push(I::JumpIfAtMost { left, right, target }),
            Relation::Equal => self.push(I::JumpIfEqual { left, right, target }),
            Relation::Unequal => self.push(I::JumpIfUnequal { left, right, target }),
            Relation::Greater | Relation::AtLeast => self.compare(right, relation.swapped(), left),
        }
    }

    pub(super) fn compare_with(
        &mut self,
        left: Register,
        relation: Relation,
        constant: i64,
    ) -> Address {
        let strict = match relation {
            Relation::AtMost => constant.saturating_add(1),
            Relation::AtLeast => constant.saturating_sub(1),
            _ => constant,
        };
        let target = UNKNOWN;
        let Ok(right) = i32::try_from(strict) else {
            let [right] = self.operands([(&Expr::Int(constant), Rep::Int)]);
            return self.compare(left, relation, right);
        };
        self.push(match relation {
            Relation::Less | Relation::AtMost => I::JumpIfLessConstant { left, right, target },
            Relation::Greater | Relation::AtLeast => {
                I::JumpIfGreaterConstant { left, right, target }
            }
            Relation::Equal => I::JumpIfConstant { left, right, target },
            Relation::Unequal => I::JumpUnlessConstant { left, right, target },
        })
    }
}
