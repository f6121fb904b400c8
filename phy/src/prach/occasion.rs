//! The occasions on which preambles are sent (TS 38.211 6.3.3.2).

use super::configurations::{PAIRED, Row, UNPAIRED};
use super::format::Format;
use crate::config::PrachRoot;
use crate::{CellConfig, ConfigError, Numerology, Prbs, SYMBOLS_PER_SLOT, Scs, Slot, Symbols};

/// A time and frequency at which a preamble may be sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrachOccasion {
    pub slot: Slot,
    pub symbols: Symbols,
    pub prbs: Prbs,
    prefix: u16,
    pub(super) repetitions: u8,
}

impl PrachOccasion {
    /// TS 38.321 5.1.3.
    pub fn ra_rnti(&self) -> u16 {
        1 + u16::from(self.symbols.start) + 14 * self.slot.in_frame() as u16
    }

    /// Where the preamble starts in the slot, and the length of its prefix (TS 38.211 5.3.2).
    pub(super) fn timing(&self, numerology: Numerology) -> (usize, usize) {
        let size = numerology.fft_size();
        let start = numerology.symbol_start(self.symbols.start.into());
        let prefix = usize::from(self.prefix) * size / 2048;
        if usize::from(self.symbols.count) == SYMBOLS_PER_SLOT {
            return (start, prefix);
        }
        // A short preamble takes over the extra samples of each long cyclic prefix that it spans.
        let span = start..start + prefix + usize::from(self.repetitions) * size;
        let extra = |symbol| numerology.prefix_len(symbol) - numerology.prefix_len(1);
        let spanned =
            [0, 7].into_iter().filter(|&symbol| span.contains(&numerology.symbol_start(symbol)));
        (start, prefix + spanned.map(extra).sum::<usize>())
    }
}

impl CellConfig {
    fn prach_row(&self, index: u8) -> Row {
        (if self.tdd.is_some() { &UNPAIRED } else { &PAIRED })[usize::from(index)]
    }

    /// The valid occasions of `slot`: in TDD, those within uplink symbols (TS 38.213 8.1).
    pub fn prach_occasions(&self, slot: Slot) -> impl Iterator<Item = PrachOccasion> + use<> {
        self.occasions_of(self.prach.index, slot)
    }

    fn occasions_of(&self, index: u8, slot: Slot) -> impl Iterator<Item = PrachOccasion> + use<> {
        let (format, x, y, subframes, first_symbol, slots, count) = self.prach_row(index);
        let is_due = slot.sfn() % u16::from(x) == u16::from(y)
            && subframes >> (slot.in_frame() >> self.scs.mu()) & 1 == 1
            && (self.scs == Scs::Khz15
                || format != Format::L0 && (slots == 2 || slot.in_frame() % 2 == 1));
        let first_uplink = SYMBOLS_PER_SLOT as u8 - self.ul_symbols(slot).min(14);
        let start = self.uplink.bwp.start.saturating_add(self.prach.frequency_start);
        let prbs = Prbs::new(start, if format == Format::L0 { 6 } else { 12 });
        (0..if is_due { count } else { 0 }).filter_map(move |n| {
            let (prefix, repetitions, len) = format.shape(n + 1 == count)?;
            let symbols = Symbols::new(first_symbol + n * len, len);
            (symbols.start >= first_uplink).then_some(PrachOccasion {
                slot,
                symbols,
                prbs,
                prefix,
                repetitions,
            })
        })
    }

    /// Whether configuration `index` has sequences of length 839.
    pub(crate) fn is_long_prach(&self, index: u8) -> bool {
        matches!(self.prach_row(index).0, Format::L0 | Format::L1 | Format::L2 | Format::L3)
    }

    /// Checks that the PRACH configuration has occasions that this implementation can use.
    pub fn check_prach(&self) -> Result<(), ConfigError> {
        let slots = || (0..16 * self.scs.slots_per_frame()).map(|count| Slot::new(self.scs, count));
        let first = |index| slots().find_map(|slot| self.occasions_of(index, slot).next());
        let Some(occasion) = first(self.prach.index) else {
            let usable = (0..=u8::MAX).filter(|&index| first(index).is_some()).map(u32::from);
            return ConfigError::check(
                "PRACH configuration index",
                self.prach.index.into(),
                usable,
            );
        };
        let (root, roots, is_long) = match self.prach.root {
            PrachRoot::Long(root) => (root, 838, true),
            PrachRoot::Short(root) => (root, 138, false),
        };
        if is_long != self.is_long_prach(self.prach.index) || occasion.prbs.end() > self.uplink.prbs
        {
            return Err(ConfigError::Unsupported(
                "a PRACH that contradicts its format or its carrier",
            ));
        }
        ConfigError::check("PRACH root sequence index", root.into(), 0..roots)
    }
}
