//! From a radio's counts of mishaps to the times that they may have cost.

use std::ops::Range;
use std::time::Duration;

use nrss_radio::Trouble;

use crate::{Function, Outage};

/// A driver tells of a late burst some time afterwards, and counts those that follow closely as one.
const MARGIN: Duration = Duration::from_millis(30);
/// A shorter pause of signalling runs out none of a UE's timers, of which t-PollRetransmit is the
/// shortest at 45 ms.
const HARMLESS_PAUSE: Duration = Duration::from_millis(30);

/// `trouble` was counted during `step`, for which signalling did not look. The station was held up
/// until `held_until`, which may be later.
pub(super) fn outages(
    trouble: Trouble,
    step: Range<Duration>,
    held_until: Duration,
) -> impl Iterator<Item = Outage> {
    let wide = step.start.saturating_sub(MARGIN)..step.end.max(held_until) + MARGIN;
    let candidates = [
        (trouble.late_bursts > 0, Function::Downlink, wide.clone()),
        (trouble.overflows + trouble.timestamp_jumps > 0, Function::Uplink, wide),
        (step.end > step.start + HARMLESS_PAUSE, Function::Signalling, step),
    ];
    candidates
        .into_iter()
        .filter_map(|(happened, of, span)| happened.then_some(Outage { of, span }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mishap_costs_its_own_direction_for_as_long_as_the_station_was_held_up() {
        let ms = Duration::from_millis;
        let found = |late_bursts, overflows, end| {
            let mut trouble = Trouble::default();
            (trouble.late_bursts, trouble.overflows) = (late_bursts, overflows);
            outages(trouble, ms(100)..ms(end), ms(200)).collect::<Vec<_>>()
        };
        assert_eq!(found(0, 0, 101), []);
        assert_eq!(found(1, 0, 101), [Outage { of: Function::Downlink, span: ms(70)..ms(230) }]);
        assert_eq!(found(0, 2, 101), [Outage { of: Function::Uplink, span: ms(70)..ms(230) }]);
        assert_eq!(found(0, 0, 400), [Outage { of: Function::Signalling, span: ms(100)..ms(400) }]);
    }
}
