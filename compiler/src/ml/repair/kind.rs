//! The kinds of edit that the search tries.

macro_rules! kinds {
    ($($kind:ident,)*) => {
        /// Where work is short, the earlier kinds are tried first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Kind {
            $($kind,)*
        }

        impl Kind {
            /// What the ranking calls it.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Kind::$kind => stringify!($kind),)*
                }
            }
        }
    };
}

kinds! {
    FloatArithmetic,
    IntArithmetic,
    FloatLiteral,
    SameValue,
    Operator,
    OperatorThroughout,
    Habit,
    Negative,
    CallWithUnit,
    OwnParameter,
    Semicolons,
    Tuple,
    Untuple,
    Ungroup,
    Nest,
    Dereference,
    MakeList,
    MakeOption,
    Construct,
    Convert,
    Truncate,
    Unwrap,
    Unbracket,
    AddElse,
    AppendElement,
    JoinElements,
    Pattern,
    InsertOperator,
    CallItself,
    CompleteCall,
    CallOwn,
    Compare,
    SwapArguments,
    SwapOperands,
    SwapCallee,
    SwapItems,
    MixedArithmetic,
    Literal,
    Rename,
    Regroup,
    Project,
    TakeHead,
    Flatten,
    Combine,
    Map,
    Abstract,
    AddArgument,
    DropArgument,
    DropCall,
    Namesake,
    LibraryFunction,
    AddItem,
    DropItem,
    MakePair,
    TupleToList,
    ListToTuple,
    Parameters,
    DropParameter,
}

impl Kind {
    /// Whether it mends a slip that is well known, and that leaves no doubt where it applies.
    pub(crate) fn is_classic(self) -> bool {
        use Kind as K;
        matches!(
            self,
            K::Habit
                | K::OwnParameter
                | K::FloatLiteral
                | K::Negative
                | K::CallWithUnit
                | K::Semicolons
                | K::Dereference
                | K::MakeOption
                | K::Unbracket
                | K::Namesake
        )
    }

    /// Whether it is needless where a repair of the `other` kind leaves no more errors.
    pub(crate) fn yields_to(self, other: Kind) -> bool {
        use Kind as K;
        match self {
            K::Truncate => {
                other.is_classic()
                    || matches!(other, K::FloatArithmetic | K::MixedArithmetic | K::LibraryFunction)
            }
            K::Convert => other == K::Habit,
            K::MakeList => other == K::Untuple,
            K::MixedArithmetic => other == K::FloatArithmetic,
            // Another variable computes something else, and these keep the one that was written.
            K::Rename => {
                other.is_classic()
                    || matches!(other, K::Convert | K::Truncate | K::SameValue | K::FloatArithmetic)
            }
            _ => false,
        }
    }

    pub(super) fn takes_away(self) -> bool {
        matches!(self, Kind::DropArgument | Kind::DropCall | Kind::DropItem | Kind::Rename)
    }
}
