//! A value as a Rust expression, and its conversion from one form to another.

use crate::ir::Rep;

/// How a Rust expression holds a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Int,
    Float,
    Bool,
    Owned,
    Borrowed,
}

/// A Rust expression that has no effect, and is used once.
pub(super) struct Operand {
    pub(super) code: String,
    pub(super) form: Form,
}

impl Form {
    pub(super) fn of(rep: Rep, is_borrowed: bool) -> Form {
        match rep {
            Rep::Int => Form::Int,
            Rep::Float => Form::Float,
            Rep::Boxed if is_borrowed => Form::Borrowed,
            Rep::Boxed => Form::Owned,
        }
    }

    pub(super) fn rust_type(self) -> &'static str {
        match self {
            Form::Int => "i64",
            Form::Float => "f64",
            Form::Bool => "bool",
            Form::Owned => "rt::Value",
            Form::Borrowed => "&'a rt::Value",
        }
    }
}

impl Operand {
    pub(super) fn new(code: impl Into<String>, form: Form) -> Operand {
        Operand { code: code.into(), form }
    }

    pub(super) fn unit() -> Operand {
        Operand::new("0_i64", Form::Int)
    }

    /// The code for the value in another form. An owned value that is only looked at is moved to a
    /// temporary, which drops it at the end of the statement.
    pub(super) fn into(self, wanted: Form) -> String {
        let Operand { code, form } = self;
        match (form, wanted) {
            _ if form == wanted => code,
            (Form::Bool, Form::Int) => format!("({code} as i64)"),
            (Form::Int, Form::Bool) => format!("({code} != 0)"),
            (Form::Int | Form::Bool, Form::Owned) => format!("rt::Value::int({code} as i64)"),
            (Form::Float, Form::Owned) => format!("rt::Value::float({code})"),
            (Form::Borrowed, Form::Owned) => format!("{code}.clone()"),
            (Form::Owned, Form::Borrowed) => format!("(&{{ {code} }})"),
            (Form::Borrowed, Form::Int) => format!("{code}.as_int()"),
            (Form::Borrowed, Form::Float) => format!("{code}.as_float()"),
            (Form::Borrowed, Form::Bool) => format!("{code}.is_true()"),
            (Form::Owned, Form::Int) => format!("({code}).into_int()"),
            (Form::Owned, Form::Float) => format!("({code}).into_float()"),
            (Form::Owned, Form::Bool) => format!("({code}).into_truth()"),
            _ => Operand::new(Operand { code, form }.into(Form::Owned), Form::Owned).into(wanted),
        }
    }
}
