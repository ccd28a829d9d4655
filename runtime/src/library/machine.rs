//! What the part of the library that is written in `ml` needs of the machine. It calls these
//! `Runtime.name`, and no script can.

use super::declare::primitives;
use crate::values::exception::Exception;
use crate::values::hash::{Reach, hash_with};
use crate::{Outcome, Value, Vm};

primitives!(
    /// The same value, at a type that is laid out alike.
    #[ml("%cast" : "'a -> 'b")]
    fn cast(value: Value) -> Value {
        value
    }

    /// The reference with this number, which belongs to the script and at first holds `None`.
    #[ml("%state" : "int -> 'a option ref")]
    fn state(vm: &mut Vm, number: i64) -> Value {
        let mut cells = vm.globals.library.borrow_mut();
        while cells.len() <= number as usize {
            cells.push(Value::slots_from(&mut [Value::UNIT]));
        }
        cells[number as usize].clone()
    }

    /// The sum, modulo 2⁶⁴.
    #[ml("%wrapping_add" : "int -> int -> int")]
    fn wrapping_add(left: i64, right: i64) -> i64 {
        left.wrapping_add(right)
    }

    /// The difference, modulo 2⁶⁴.
    #[ml("%wrapping_sub" : "int -> int -> int")]
    fn wrapping_sub(left: i64, right: i64) -> i64 {
        left.wrapping_sub(right)
    }

    /// The product, modulo 2⁶⁴.
    #[ml("%wrapping_mul" : "int -> int -> int")]
    fn wrapping_mul(left: i64, right: i64) -> i64 {
        left.wrapping_mul(right)
    }

    /// The quotient, modulo 2⁶⁴.
    #[ml("%wrapping_div" : "int -> int -> int")]
    fn wrapping_div(left: i64, right: i64) -> Outcome<i64> {
        if right == 0 {
            Err(Exception::DivisionByZero.raise())
        } else {
            Ok(left.wrapping_div(right))
        }
    }

    /// The nearest integer toward zero that there is.
    #[ml("%saturate" : "float -> int")]
    fn saturate(number: f64) -> i64 {
        number as i64
    }

    /// A float's bits.
    #[ml("%float_bits" : "float -> int")]
    fn float_bits(number: f64) -> i64 {
        number.to_bits() as i64
    }

    /// The float with these bits.
    #[ml("%float_of_bits" : "int -> float")]
    fn float_of_bits(bits: i64) -> f64 {
        f64::from_bits(bits as u64)
    }

    /// The bits of the nearest float of single precision.
    #[ml("%single_bits" : "float -> int")]
    fn single_bits(number: f64) -> i64 {
        ((number as f32).to_bits() as i32).into()
    }

    /// The float of single precision with these bits.
    #[ml("%single_of_bits" : "int -> float")]
    fn single_of_bits(bits: i64) -> f64 {
        f32::from_bits(bits as u32).into()
    }

    /// `seeded_hash_param meaningful total seed x` looks at so many leaves and parts of `x`.
    #[ml("Hashtbl.seeded_hash_param" : "int -> int -> int -> 'a -> int")]
    fn hash(meaningful: i64, total: i64, seed: i64, value: &Value) -> Outcome<i64> {
        hash_with(value, Reach::new(meaningful, total), seed as u32)
    }
);
