//! Counts of errors, and how far they can be trusted.

use std::ops::Add;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The blocks, bits or occasions that could have gone wrong.
    pub chances: u64,
    /// Those that did, after any retransmissions.
    pub errors: u64,
    /// Of transport blocks: those whose first transmission was not enough, and all transmissions.
    pub first_errors: u64,
    pub transmissions: u64,
}

impl Tally {
    pub(crate) fn of(errors: u32, chances: u32) -> Self {
        Self { chances: chances.into(), errors: errors.into(), ..Self::default() }
    }

    pub fn rate(&self) -> f64 {
        self.errors as f64 / self.chances.max(1) as f64
    }

    pub fn first_rate(&self) -> f64 {
        self.first_errors as f64 / self.chances.max(1) as f64
    }

    /// The blocks delivered, as a share of the most that these transmissions could have carried.
    pub fn throughput(&self) -> f64 {
        (self.chances - self.errors) as f64 / self.transmissions.max(1) as f64
    }

    /// Wilson's 95 % confidence interval of the rate, which also holds for few errors or none.
    pub fn interval(&self) -> (f64, f64) {
        const Z: f64 = 1.959_964;
        let (n, rate) = (self.chances.max(1) as f64, self.rate());
        let middle = rate + Z * Z / (2.0 * n);
        let half = Z * (rate * (1.0 - rate) / n + Z * Z / (4.0 * n * n)).sqrt();
        let bound = |value: f64| value / (1.0 + Z * Z / n);
        let low = if self.errors == 0 { 0.0 } else { bound(middle - half) };
        (low, if self.errors == self.chances { 1.0 } else { bound(middle + half) })
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            chances: self.chances + other.chances,
            errors: self.errors + other.errors,
            first_errors: self.first_errors + other.first_errors,
            transmissions: self.transmissions + other.transmissions,
        }
    }
}
