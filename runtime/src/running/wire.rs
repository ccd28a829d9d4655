//! The compact bytes in which an expansion carries its code and constants.
//!
//! rustc handles one byte string far faster than thousands of constant expressions. The same
//! version of this crate always writes and reads them, so the format is not a stored one.

use crate::Tag;

/// Something that can be written as bytes and read back.
pub trait Wire: Sized {
    /// Appends `self` to `bytes`.
    fn write(&self, bytes: &mut Vec<u8>);
    /// Reads from the front of `bytes`, and advances it.
    fn read(bytes: &mut &[u8]) -> Option<Self>;
}

/// Seven bits a byte, least significant first.
impl Wire for u64 {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }

    fn read(bytes: &mut &[u8]) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = bytes.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return Some(number);
            }
        }
        None
    }
}

macro_rules! wire_through_u64 {
    ($($type:ty: $to_bits:expr, $from_bits:expr;)*) => {$(
        impl $crate::running::wire::Wire for $type {
            #[inline]
            fn write(&self, bytes: &mut Vec<u8>) {
                let to_bits: fn($type) -> u64 = $to_bits;
                to_bits(*self).write(bytes);
            }

            fn read(bytes: &mut &[u8]) -> Option<$type> {
                u64::read(bytes).map($from_bits)
            }
        }
    )*};
}
pub(crate) use wire_through_u64;

wire_through_u64! {
    bool: u64::from, |bits| bits != 0;
    u8: u64::from, |bits| bits as u8;
    u32: u64::from, |bits| bits as u32;
    i32: |number| u64::from(number as u32), |bits| bits as i32;
    i64: |number| number as u64, |bits| bits as i64;
    f64: |number| number.to_bits().swap_bytes(), |bits| f64::from_bits(bits.swap_bytes());
    Tag: |tag| tag.0.into(), |bits| Tag(bits as u16);
}

impl Wire for Box<[u8]> {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.len() as u64).write(bytes);
        bytes.extend_from_slice(self);
    }

    fn read(bytes: &mut &[u8]) -> Option<Box<[u8]>> {
        let length = u64::read(bytes)? as usize;
        bytes.split_off(..length).map(Box::from)
    }
}

impl<T: Wire> Wire for Vec<T> {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.len() as u64).write(bytes);
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Vec<T>> {
        (0..u64::read(bytes)?).map(|_| T::read(bytes)).collect()
    }
}

/// Defines an enum whose variants have named `Wire` fields, and makes it `Wire` too.
macro_rules! wire_enum {
    (
        $(#[$attribute:meta])*
        pub enum $name:ident {
            $($(#[$doc:meta])* $variant:ident $({ $($field:ident: $type:ty),* $(,)? })?,)*
        }
    ) => {
        $(#[$attribute])*
        #[allow(missing_docs)]
        pub enum $name {
            $($(#[$doc])* $variant $({ $($field: $type),* })?,)*
        }

        const _: () = {
            enum Opcode { $($variant,)* }

            impl $crate::running::wire::Wire for $name {
                #[inline]
                fn write(&self, bytes: &mut Vec<u8>) {
                    match self {
                        $($name::$variant $({ $($field),* })? => {
                            bytes.push(Opcode::$variant as u8);
                            $($($field.write(bytes);)*)?
                        })*
                    }
                }

                fn read(bytes: &mut &[u8]) -> Option<$name> {
                    let opcode = *bytes.split_off_first()?;
                    $(if opcode == Opcode::$variant as u8 {
                        return Some($name::$variant $({ $($field: Wire::read(bytes)?),* })?);
                    })*
                    None
                }
            }
        };
    };
}
pub(crate) use wire_enum;
