//! Sequences and the values that they write, as a file states them.

use super::{
    map::Map,
    read::{At, Either, List, Read, section},
    scalars::{Micros, Name, Text},
};

/// `{ register: { field: value } }`, or `{ register: value }` for the whole of it.
pub type Settings = Map<Either<At<Text>, Map<At<Text>>>>;

/// The steps alone, or with their documentation.
pub type Sequence = Either<List<At<Step>>, DocumentedSequence>;

/// `wake_up`, or an action with its argument.
pub type Step = Either<Name, Action>;

section! {
    /// A procedure.
    DocumentedSequence {
        /// What the sequence does.
        doc: Option<Text>,
        /// Where the datasheet says so.
        source: Option<Text>,
        /// Where the datasheet is wrong or silent.
        errata: Option<List<Text>>,
        /// The steps, in order.
        steps: List<At<Step>>,
    }
}

section! {
    /// One step. Give one of the keys.
    Action {
        /// Writes registers now, in order. Fields that are not named take their reset values.
        write: Option<Settings>,
        /// Writes registers now, in order. Fields that are not named keep the values in the shadow.
        modify: Option<Settings>,
        /// Sets registers, or a plane for every LED, to be sent by a later `flush` or at the end.
        stage: Option<Settings>,
        /// Sends what is staged: `all`, or the named registers, groups and planes without their latch.
        flush: Option<List<At<Name>>>,
        /// Reads a register for its side effect.
        read: Option<At<Name>>,
        /// Reads a register, and fails unless the fields have these values.
        expect: Option<At<Settings>>,
        /// Reads a register until its fields have some values.
        poll: Option<Poll>,
        /// Waits: `128us`, `3.264ms`.
        wait: Option<Micros>,
    }
}

section! {
    /// A wait for the chip.
    Poll {
        /// The values to wait for: `{ register: { field: value } }`.
        until: At<Settings>,
        /// How long to try before failing.
        within: Micros,
    }
}
