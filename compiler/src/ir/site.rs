//! Where an operation was written, and by which calls it came to be where it is now.
//!
//! That is all that a trace and the depth limit need, so inlining changes neither.

use std::num::NonZeroU32;
use std::sync::Arc;

use microcaml_runtime::Frame;
use microcaml_runtime::code::Address;
use microcaml_runtime::places::{Place, Places};

use super::{Function, Program};
use crate::base::meter;
use crate::base::source::{Sources, Span};

const WORK_PER_PLACE: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Site {
    /// The default, for code that has no place to show.
    span: Span,
    inlining: Option<InliningId>,
    /// Whether it is a call that was written in tail position. Only the optimizer says.
    pub(crate) is_tail_call: bool,
    /// For a call, how many levels of depth the inlined calls around it would have taken.
    pub(crate) levels: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct InliningId(NonZeroU32);

/// A call that has been replaced by its function's body.
#[derive(Debug)]
pub(super) struct Inlining {
    pub(super) function: Arc<str>,
    pub(super) call: Site,
}

impl From<Span> for Site {
    fn from(span: Span) -> Site {
        Site { span, ..Site::default() }
    }
}

impl Site {
    pub(super) fn inlined(self, inlining: Option<InliningId>) -> Site {
        Site { inlining, ..self }
    }

    /// Whether a failure here may add to a trace.
    pub(crate) fn is_known(self) -> bool {
        self.span != Span::default() || self.inlining.is_some()
    }
}

impl Program {
    pub(super) fn note_inlining(&mut self, inlining: Inlining) -> Option<InliningId> {
        meter::push(&mut self.inlinings, inlining);
        NonZeroU32::new(self.inlinings.len() as u32).map(InliningId)
    }

    /// Lists the frames of `site`, which is in `owner`, at `address`.
    pub(crate) fn add_places(
        &self,
        site: Site,
        owner: &Function,
        address: Address,
        sources: &Sources,
        places: &mut Places,
    ) {
        let mut next = Some(site);
        let mut has_frame = false;
        while let Some(Site { span, inlining, is_tail_call, .. }) = next {
            let inlining = inlining.map(|id| &self.inlinings[id.0.get() as usize - 1]);
            if span != Span::default() && !(is_tail_call && has_frame) {
                meter::spend(WORK_PER_PLACE);
                let name = inlining.map_or(&owner.name, |inlining| &inlining.function);
                let frame = Frame::new(name.clone(), sources.locate(span));
                meter::push(&mut places.0, Place { address, frame, is_tail_call });
                has_frame = true;
            }
            next = inlining.map(|inlining| inlining.call);
        }
    }
}
