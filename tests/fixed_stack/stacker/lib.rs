//! Behaves as stacker does on a platform that it does not know.

pub fn remaining_stack() -> Option<usize> { None }

pub fn grow<R, F: FnOnce() -> R>(_size: usize, action: F) -> R { action() }

pub fn maybe_grow<R, F: FnOnce() -> R>(_red_zone: usize, _size: usize, action: F) -> R { action() }
