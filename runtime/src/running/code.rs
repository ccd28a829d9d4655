//! The evaluator's instruction set, and a compiled program.

use super::places::Places;
use super::wire::{Wire, wire_enum, wire_through_u64};
use crate::Tag;
use crate::library::Entry;

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The position in its table.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        wire_through_u64! { $name: |index| index.0.into(), |bits| $name(bits as u32); }
    )*};
}

indices! {
    /// A slot of the running function's frame.
    Register,
    /// The position of an instruction.
    Address,
    /// A function of the program.
    FunctionId,
    /// A top-level value of the program.
    Global,
    /// A string in [`Code::texts`].
    TextId,
    /// A library function in [`Code::primitives`].
    PrimitiveId,
}

wire_enum! {
    /// One step of a register machine.
    ///
    /// A call's arguments sit in consecutive registers from `first`. They become the start of the
    /// callee's frame, and the result replaces the first of them. Instructions that leave a frame
    /// carry `owned`: how many of its registers may still refer to the heap.
    #[derive(Clone, Copy, Debug)]
    pub enum Instruction {
        /// Ends the evaluator's run.
        Halt,
        /// Applies a result to the arguments that its call had too many of.
        Resume,
        Copy { to: Register, from: Register },
        /// Like `Copy`, for a value's last use.
        Move { to: Register, from: Register },
        /// Two of those in one, to `to` and the register after it.
        CopyCopy { to: Register, first: Register, second: Register },
        CopyMove { to: Register, first: Register, second: Register },
        MoveCopy { to: Register, first: Register, second: Register },
        MoveMove { to: Register, first: Register, second: Register },
        Int { to: Register, number: i64 },
        Float { to: Register, number: f64 },
        Text { to: Register, text: TextId },
        GetGlobal { to: Register, global: Global },
        SetGlobal { global: Global, from: Register },
        /// If the constant has been built, takes it and jumps past the code that builds it.
        Constant { to: Register, global: Global, target: Address },
        /// Lets go of the values in those registers from `first` on whose bits are set.
        Clear { first: Register, mask: u32 },

        Add { to: Register, left: Register, right: Register },
        Subtract { to: Register, left: Register, right: Register },
        Multiply { to: Register, left: Register, right: Register },
        Divide { to: Register, left: Register, right: Register },
        Remainder { to: Register, left: Register, right: Register },
        AddConstant { to: Register, left: Register, right: i32 },
        MultiplyConstant { to: Register, left: Register, right: i32 },
        DivideConstant { to: Register, left: Register, right: i32 },
        RemainderConstant { to: Register, left: Register, right: i32 },
        And { to: Register, left: Register, right: Register },
        Or { to: Register, left: Register, right: Register },
        Xor { to: Register, left: Register, right: Register },
        ShiftLeft { to: Register, left: Register, right: Register },
        ShiftRight { to: Register, left: Register, right: Register },
        ShiftRightLogical { to: Register, left: Register, right: Register },
        CompareInts { to: Register, left: Register, right: Register },
        Compare { to: Register, left: Register, right: Register },
        AddFloat { to: Register, left: Register, right: Register },
        SubtractFloat { to: Register, left: Register, right: Register },
        MultiplyFloat { to: Register, left: Register, right: Register },
        DivideFloat { to: Register, left: Register, right: Register },
        IntToFloat { to: Register, from: Register },

        Block { tag: Tag, to: Register, first: Register, count: u32 },
        /// A block of one field, which is moved out of its register.
        Single { tag: Tag, to: Register, from: Register },
        /// A block of two fields, each moved out of its register.
        Pair { tag: Tag, to: Register, left: Register, right: Register },
        /// Moves `item` to the end of a list that is being built.
        Append { to: Register, item: Register, list: Register },
        Slots { to: Register, first: Register, count: u32 },
        Field { to: Register, from: Register, index: u32 },
        /// Copies both fields of a two-field block to `to` and the register after it.
        Fields { to: Register, from: Register },
        /// Like `Fields`, for the block's last use.
        Unpack { to: Register, from: Register },
        /// Copies the fields whose bits are set to `to` and the registers after it.
        Spread { to: Register, from: Register, mask: u32 },
        GetSlot { to: Register, from: Register, index: u32 },
        SetSlot { object: Register, index: u32, from: Register },
        GetElement { to: Register, array: Register, index: Register },
        SetElement { array: Register, index: Register, from: Register },
        ArrayLength { to: Register, from: Register },
        GetByte { to: Register, text: Register, index: Register },
        TextLength { to: Register, from: Register },

        Jump { target: Address },
        /// A jump backwards, which counts a step.
        Loop { target: Address },
        /// Unless `counter` has reached the register after it, adds `step` and loops.
        Count { steps: u8, counter: Register, step: i32, target: Address },
        /// Unless the list in the register after `item` is empty, moves its head to `item` and loops.
        Next { steps: u8, item: Register, target: Address },
        JumpIfLess { left: Register, right: Register, target: Address },
        JumpIfAtMost { left: Register, right: Register, target: Address },
        JumpIfEqual { left: Register, right: Register, target: Address },
        JumpIfUnequal { left: Register, right: Register, target: Address },
        JumpIfLessConstant { left: Register, right: i32, target: Address },
        JumpIfGreaterConstant { left: Register, right: i32, target: Address },
        /// Also tests booleans and constant constructors.
        JumpIfConstant { left: Register, right: i32, target: Address },
        JumpUnlessConstant { left: Register, right: i32, target: Address },
        /// These two jump if the answer is `wanted`: of `==`, and of `=` on strings.
        JumpOnSame { wanted: bool, left: Register, right: Register, target: Address },
        JumpOnEqualTexts { wanted: bool, left: Register, right: Register, target: Address },
        JumpUnlessLessFloat { left: Register, right: Register, target: Address },
        JumpUnlessAtMostFloat { left: Register, right: Register, target: Address },
        /// Takes the `Jump` that lies as many instructions ahead as the value's case.
        Switch { on: Register, constants: u32 },
        /// The number of a value's case, for a switch whose table would be mostly empty.
        Case { to: Register, from: Register, constants: u32 },

        Primitive { primitive: PrimitiveId, first: Register },
        Call { entry: Address, first: Register, frame: u32 },
        /// Replaces the frame's registers by `count` arguments. A `Goto` follows.
        Shift { first: Register, count: u32, owned: u32 },
        /// Enters a function whose arguments are in place.
        Goto { entry: Address, frame: u32 },
        Apply { function: Register, first: Register, count: u32 },
        /// Like `Apply`, for a top-level value, as the host's functions are.
        ApplyGlobal { global: Global, first: Register, count: u32 },
        /// Applies the last of `count` values at the start of the frame to the others.
        GotoClosure { count: u32 },
        /// Counts calls that were inlined against the depth limit, until `Unnest`.
        Nest { levels: u8 },
        Unnest { levels: u8 },
        /// Hands the caller one more part of the result.
        Give { index: u8, from: Register },
        Receive { index: u8, to: Register },
        Return { from: Register, owned: u32 },
        /// Until `LeaveTry`, an exception goes to `exception` and continues at `target`.
        EnterTry { exception: Register, target: Address },
        LeaveTry,
    }
}

/// How to enter a function.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// Its first instruction.
    pub entry: Address,
    /// Its parameters, not counting the captured values that follow them.
    pub arity: u32,
    /// The registers that it uses.
    pub frame: u32,
}

impl Wire for Function {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        [self.entry.0, self.arity, self.frame].iter().for_each(|number| number.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Function> {
        Some(Function {
            entry: Wire::read(bytes)?,
            arity: Wire::read(bytes)?,
            frame: Wire::read(bytes)?,
        })
    }
}

/// A compiled program. It holds no values, so threads can share it.
#[derive(Clone)]
pub struct Code {
    /// All functions' instructions, after the three that the evaluator itself jumps to.
    pub instructions: Vec<Instruction>,
    /// The functions, in the order of their entries.
    pub functions: Vec<Function>,
    /// The string constants.
    pub texts: Vec<Box<[u8]>>,
    /// The library functions that the program calls.
    pub primitives: Vec<Entry>,
    /// The source of each instruction that can fail.
    pub places: Places,
}

impl Default for Code {
    fn default() -> Code {
        let return_first = Instruction::Return { from: Register(0), owned: 0 };
        Code {
            instructions: vec![Instruction::Halt, Instruction::Resume, return_first],
            functions: Vec::new(),
            texts: Vec::new(),
            primitives: Vec::new(),
            places: Places::default(),
        }
    }
}

impl Code {
    pub(crate) const HALT: Address = Address(0);
    pub(crate) const RESUME: Address = Address(1);
    pub(crate) const RETURN: Address = Address(2);

    /// The size of the frame in which `address` runs.
    pub(crate) fn frame_at(&self, address: Address) -> usize {
        let after = self.functions.partition_point(|function| function.entry <= address);
        after.checked_sub(1).map_or(0, |index| self.functions[index].frame as usize)
    }

    /// All but the primitives, as [`Embedded`](crate::Embedded) takes it.
    #[inline]
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.instructions.write(&mut bytes);
        self.functions.write(&mut bytes);
        self.texts.write(&mut bytes);
        self.places.write(&mut bytes);
        bytes
    }

    pub(crate) fn decode(mut bytes: &[u8], primitives: &[Entry]) -> Option<Code> {
        let bytes = &mut bytes;
        Some(Code {
            instructions: Wire::read(bytes)?,
            functions: Wire::read(bytes)?,
            texts: Wire::read(bytes)?,
            primitives: primitives.to_vec(),
            places: Wire::read(bytes)?,
        })
    }
}
