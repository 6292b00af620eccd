//! Where to end a burst that is longer than one write may be.

use super::{Slots, state::State};
use crate::traits::MemoryMap;

/// How far ahead the search looks. No page of an 8-bit address space is longer.
const HORIZON: usize = 256;

/// The end of the first write, in the cheapest way to send `burst` within the capacity.
pub(crate) fn split<M: MemoryMap>(state: &State<M>, burst: Slots, overhead: usize) -> usize {
    let limit = burst.start + usize::from(state.capacity);
    if burst.end <= limit {
        burst.end
    } else if State::<M>::register_end(burst.start) > limit {
        limit.max(State::<M>::address_end(burst.start))
    } else if State::<M>::is_boundary(limit) && state.find(burst.start..limit, false) == limit {
        // With no gap in it, a full write is never worse than a shorter one.
        limit
    } else if limit - burst.start >= HORIZON {
        (burst.start + 1..=limit).rfind(|end| can_end(state, *end)).unwrap_or(limit)
    } else {
        search(state, burst, overhead.min(200) as u16)
    }
}

fn can_end<M: MemoryMap>(state: &State<M>, end: usize) -> bool {
    State::<M>::is_boundary(end) && state.is_dirty(end - 1)
}

/// Works back from the end. Filling each write in turn is not enough: it can pay for a gap and
/// then still have to cut the run behind it.
// Kept out of line, so that its table is on the stack only when it is needed.
#[inline(never)]
fn search<M: MemoryMap>(state: &State<M>, burst: Slots, overhead: u16) -> usize {
    let (len, capacity) = (burst.len().min(HORIZON), usize::from(state.capacity));
    // For a write whose last byte is at this offset: the offset after it, plus the cost of the rest.
    let mut totals = [u16::MAX; HORIZON];
    let cheapest = |totals: &[u16; HORIZON], from: usize| {
        let reach = totals.iter().enumerate().skip(from).take(capacity);
        reach
            .fold((u16::MAX, from), |best, (last, total)| if *total < best.0 { (*total, last) } else { best })
    };

    let (mut rest, mut best) = (0_u16, (u16::MAX, len));
    for offset in (0..len).rev() {
        if can_end(state, burst.start + offset + 1) {
            let total = rest.saturating_add(offset as u16 + 1);
            totals.get_mut(offset).into_iter().for_each(|entry| *entry = total);
            best = best.min((total, offset));
        }
        if best.1 >= offset + capacity {
            best = cheapest(&totals, offset);
        }
        if state.is_dirty(burst.start + offset) && State::<M>::is_boundary(burst.start + offset) {
            // A register wider than the capacity costs the same whatever is chosen before it.
            rest = if best.0 == u16::MAX { rest } else { (best.0 - offset as u16).saturating_add(overhead) };
        }
    }
    // Of equal choices, the longest leaves the fewest transfers.
    let last = totals.iter().take(capacity).rposition(|total| *total == best.0);
    burst.start + last.unwrap_or(0) + 1
}
