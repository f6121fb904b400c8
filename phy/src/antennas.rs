//! How many antennas a receiver combines.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Antennas {
    #[default]
    One,
    Two,
}

impl Antennas {
    pub(crate) const MAX: usize = 2;

    pub const fn count(self) -> usize {
        self as usize + 1
    }
}
