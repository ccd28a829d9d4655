//! Where each operation that can fail was written, and in which function.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::code::Address;
use super::wire::Wire;
use crate::{Frame, Location};

/// In order of address. Native code numbers its places as if they were instructions. One in code
/// that was inlined is listed again for each call that led there, the innermost first.
#[derive(Clone, Default)]
pub struct Places(pub Vec<Place>);

/// A frame of the trace of what fails at an address.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Place {
    pub address: Address,
    pub frame: Frame,
    /// A tail call is part of a trace only if it is itself what failed.
    pub is_tail_call: bool,
}

impl Places {
    /// The frames of the calls that a failure has left by `addresses`. If `is_resumed`, the first
    /// stands only for where the exception was first raised.
    pub(crate) fn trace(
        &self,
        addresses: impl Iterator<Item = Address>,
        is_resumed: bool,
    ) -> Vec<Frame> {
        let mut frames = Vec::new();
        for (index, address) in addresses.enumerate() {
            let first = self.0.partition_point(|place| place.address < address);
            let own = self.0[first..].iter().take_while(|place| place.address == address);
            for place in own.take(if is_resumed && index == 0 { 1 } else { usize::MAX }) {
                if !place.is_tail_call || frames.is_empty() {
                    frames.push(place.frame.clone());
                }
            }
        }
        frames
    }
}

/// Each name of a file or a function is written once, where it is first needed.
impl Wire for Places {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        let mut numbers: HashMap<&str, u64> = HashMap::new();
        (self.0.len() as u64).write(bytes);
        for Place { address, frame, is_tail_call } in &self.0 {
            let Location { file, line, column, .. } = frame.location();
            is_tail_call.write(bytes);
            [address.0, *line, *column].iter().for_each(|number| number.write(bytes));
            for name in [file, frame.function()] {
                let next = numbers.len() as u64;
                numbers.entry(name).or_insert(next).write(bytes);
                if numbers.len() as u64 > next {
                    Box::<[u8]>::from(name.as_bytes()).write(bytes);
                }
            }
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Places> {
        let mut names: Vec<Arc<str>> = Vec::new();
        let mut name = |bytes: &mut &[u8]| {
            let number = u64::read(bytes)? as usize;
            if number == names.len() {
                names.push(str::from_utf8(&Box::<[u8]>::read(bytes)?).ok()?.into());
            }
            names.get(number).cloned()
        };
        let count = u64::read(bytes)?;
        let place = |_| {
            let is_tail_call = Wire::read(bytes)?;
            let address = Wire::read(bytes)?;
            let line = Wire::read(bytes)?;
            let column = Wire::read(bytes)?;
            let location = Location::new(name(bytes)?, line, column, 0..0);
            Some(Place { address, frame: Frame::new(name(bytes)?, location), is_tail_call })
        };
        (0..count).map(place).collect::<Option<_>>().map(Places)
    }
}

/// The places of a native program. They are unpacked when something first fails.
pub struct PackedPlaces {
    bytes: &'static [u8],
    places: OnceLock<Places>,
}

impl PackedPlaces {
    /// Takes what [`Wire::write`] gave.
    pub const fn new(bytes: &'static [u8]) -> PackedPlaces {
        PackedPlaces { bytes, places: OnceLock::new() }
    }

    pub(crate) fn unpacked(&self) -> &Places {
        self.places.get_or_init(|| Places::read(&mut { self.bytes }).unwrap_or_default())
    }
}
