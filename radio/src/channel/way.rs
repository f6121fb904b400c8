//! Names for the ways through the air.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Downlink,
    Uplink,
}

/// One direction of one of the network's channels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Way {
    pub(crate) direction: Direction,
    pub(crate) channel: usize,
}

impl Way {
    /// Its place among the two ways of each channel.
    pub(super) fn index(self) -> usize {
        2 * self.channel + self.direction as usize
    }
}
