//! The NGC cells of TS 38.508-1 6.3.2.2, placed on a bench's carriers.

use std::fmt;
use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_l2::gnb;
use nrss_network::Area;
use nrss_phy::CellConfig;
use nrss_phy::config::PrachRoot;
use nrss_rrc::{Carrier, CellInfo, OtherSi, Sib1, SystemInformation};

use crate::config::carrier;
use crate::config::cell_config::{radio_config, refusal};
pub(crate) use crate::config::ngc_cell::NgcCell;
use crate::config::ngc_cell::Row;
use crate::config::{ConfigError, Profile};

/// What the evidence calls the WLAN (TS 38.508-1 4.4.2).
pub(crate) const WLAN_NAME: &str = "27";

/// A cell's power. The names are those of TS 38.508-1 Table 6.2.2.1-3.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    Serving,
    SuitableIntraFrequency,
    SuitableInterFrequency,
    NonSuitable,
    Off,
    /// So many decibels under a serving cell.
    Below(u8),
}

impl Level {
    /// Relative to a serving cell's -88 dBm; `None` is no transmission.
    pub(crate) fn relative_db(self) -> Option<f32> {
        (self != Self::Off).then(|| 0.0 - f32::from(self.depth_db()))
    }

    /// How far it is under a serving cell.
    pub(crate) fn depth_db(self) -> u8 {
        match self {
            Self::Serving => 0,
            Self::SuitableIntraFrequency => 6,
            Self::SuitableInterFrequency => 11,
            Self::NonSuitable => 27,
            Self::Off => u8::MAX,
            Self::Below(db) => db,
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Serving => "serving",
            Self::SuitableIntraFrequency | Self::SuitableInterFrequency => "suitable neighbour",
            Self::NonSuitable => "non-suitable",
            Self::Off => "off",
            Self::Below(db) => return write!(f, "{db} dB under a serving cell"),
        })
    }
}

/// A combination of system information blocks (TS 38.508-1 4.4.3.1.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SiCombination {
    /// SIB1 alone.
    Nr1,
    /// With SIB2.
    Nr2,
    /// With SIB2 and SIB4.
    Nr4,
}

/// The cells that a case needs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) cells: &'static [NgcCell],
    /// Whether there is WLAN Cell 27.
    pub(crate) wlan: bool,
    /// Whether more than one is ever on air.
    pub(crate) on_together: bool,
    pub(crate) system_information: SiCombination,
    pub(crate) changes: &'static [Change],
}

/// Where a case departs from the tables.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Change {
    Tac(NgcCell, u32),
    /// 1 for f1, and so on.
    Frequency(NgcCell, usize),
    /// In frames.
    PagingCycle(NgcCell, u16),
    T311(NgcCell, Duration),
    /// The cell is shared: SIB1 lists the PLMNs of these cells, one of which is its own.
    Plmns(NgcCell, &'static [NgcCell]),
}

impl Layout {
    pub(crate) const CELL_A: Self = Self::of(&[NgcCell::A]);
    pub(crate) const WLAN: Self = Self::of(&[]).with_wlan();

    /// Whether there is the WLAN alone.
    pub(crate) fn is_wlan(&self) -> bool {
        self.wlan && self.cells.is_empty()
    }

    /// The names of the cells, the WLAN's last.
    pub(crate) fn names(&self) -> Vec<String> {
        let wlan = self.wlan.then(|| WLAN_NAME.to_owned());
        self.cells.iter().map(ToString::to_string).chain(wlan).collect()
    }

    /// One cell on air at a time, with SIB1 alone. A case starts on the first.
    pub(crate) const fn of(cells: &'static [NgcCell]) -> Self {
        Self {
            cells,
            wlan: false,
            on_together: false,
            system_information: SiCombination::Nr1,
            changes: &[],
        }
    }

    pub(crate) const fn with_wlan(self) -> Self {
        Self { wlan: true, ..self }
    }

    pub(crate) const fn together(self) -> Self {
        Self { on_together: true, ..self }
    }

    pub(crate) const fn with(self, system_information: SiCombination) -> Self {
        Self { system_information, ..self }
    }

    pub(crate) const fn changed(self, changes: &'static [Change]) -> Self {
        Self { changes, ..self }
    }

    fn row(&self, name: NgcCell) -> Row {
        self.changes.iter().fold(name.row(), |row, change| match *change {
            Change::Tac(cell, tac) if cell == name => Row { tac, ..row },
            Change::Frequency(cell, frequency) if cell == name => Row { frequency, ..row },
            Change::PagingCycle(cell, frames) if cell == name => {
                Row { paging_cycle_frames: Some(frames), ..row }
            }
            Change::T311(cell, time) if cell == name => Row { t311: Some(time), ..row },
            _ => row,
        })
    }
}

/// A cell, ready to go on air.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub(crate) name: NgcCell,
    /// 1 for f1, and so on.
    pub(crate) frequency: usize,
    pub(crate) tai: Tai,
    pub(crate) amf_region: u8,
    pub(crate) config: CellConfig,
    /// T310 and T311: how long a connected UE outlasts the loss of this cell.
    pub(crate) recovery_time: Duration,
    pub(crate) system_information: SystemInformation,
    feedback_on_pusch: bool,
}

impl Cell {
    pub(crate) fn for_link(&self) -> nrss_link::Cell {
        let (config, system_information) = (self.config.clone(), self.system_information.clone());
        nrss_link::Cell {
            name: self.name.to_string(),
            config,
            system_information,
            feedback_on_pusch: self.feedback_on_pusch,
        }
    }

    pub(crate) fn area(&self) -> Area {
        Area { tai: self.tai, amf_region: self.amf_region }
    }

    /// Takes up another SIB1, and gives the modification period in frames.
    pub(crate) fn replace_sib1(&mut self, sib1: Vec<u8>) -> Result<u16, String> {
        let decoded = Sib1::decode(&sib1).map_err(|error| error.to_string())?;
        gnb::check_system_information(&self.config, &sib1).map_err(|error| error.to_string())?;
        let period_frames = decoded.modification_period_frames().ok_or("it has no bcch-Config")?;
        self.tai.tac = decoded.info.tac.unwrap_or(self.tai.tac);
        self.recovery_time = decoded.info.rlf.t310 + decoded.info.rlf.t311;
        self.system_information.set_sib1(sib1);
        Ok(period_frames)
    }
}

/// WLAN Cell 27 has the identities of Cell A. It stays in the home PLMN where a profile moves that
/// cell to another, since the UE finds the N3IWF by the name of its home.
pub(crate) fn wlan_area(_: &Profile, home: Plmn) -> Result<Area, ConfigError> {
    let Row { tac, amf_region, .. } = NgcCell::A.row();
    Ok(Area { tai: Tai { plmn: home, tac }, amf_region })
}

/// Builds the cells of `layout` on the bench of `profile`, for a UE whose home is `home`.
pub(crate) fn place(
    layout: &Layout,
    profile: &Profile,
    home: Plmn,
) -> Result<Vec<Cell>, ConfigError> {
    let configs: Vec<CellConfig> = layout
        .cells
        .iter()
        .map(|name| {
            let config = radio_config(*name, &layout.row(*name), profile)?;
            Ok(with_own_preambles(*name, config, layout.on_together))
        })
        .collect::<Result<_, ConfigError>>()?;
    let cells = layout.cells.iter().zip(&configs).map(|(&name, config)| {
        let row = layout.row(name);
        let tai = Tai { plmn: plmn(name, profile, home)?, tac: tac(name, row.tac, profile) };
        let mut info = CellInfo::new(tai, row.gnb << 10 | row.local_id);
        info.rlf.t311 = row.t311.unwrap_or(info.rlf.t311);
        for change in layout.changes {
            if let Change::Plmns(cell, owners) = *change
                && cell == name
            {
                info.plmns =
                    owners.iter().map(|it| plmn(*it, profile, home)).collect::<Result<_, _>>()?;
            }
        }
        info.ims_emergency = profile.bench.advertise_emergency;
        let other = other_si(layout.system_information, config, &configs);
        let system_information =
            SystemInformation::new(config, &info, &other).map_err(|error| refusal(name, error))?;
        let recovery_time = info.rlf.t310 + info.rlf.t311;
        Ok(Cell {
            name,
            frequency: row.frequency,
            tai,
            amf_region: row.amf_region,
            config: config.clone(),
            recovery_time,
            system_information,
            feedback_on_pusch: profile.cell.feedback_on_pusch,
        })
    });
    cells.collect()
}

/// Every cell that the profile has a carrier for, as it is where no case changes it.
pub(crate) fn place_all(profile: &Profile, home: Plmn) -> Result<Vec<Cell>, ConfigError> {
    let alone = NgcCell::ALL.chunks(1).map(Layout::of);
    let given = alone.filter(|layout| missing_frequency(layout, profile).is_none());
    given.map(|layout| Ok(place(&layout, profile, home)?.remove(0))).collect()
}

/// Why the profile cannot give a case its cells, if it cannot.
pub(crate) fn obstacle(layout: &Layout, profile: &Profile, home: Plmn) -> Option<String> {
    if let Some(frequency) = missing_frequency(layout, profile) {
        return Some(format!(
            "it needs test frequency f{frequency}, and the profile's `cell.arfcns` has no such entry"
        ));
    }
    let cells = place(layout, profile, home).ok()?;
    pairs(&cells).find_map(|(one, other)| {
        let share_area = layout.row(one.name).tac == layout.row(other.name).tac;
        let needed = if one.frequency == other.frequency
            && one.config.ssb.frequency_hz != other.config.ssb.frequency_hz
        {
            "on one frequency"
        } else if one.tai.plmn != other.tai.plmn || share_area == (one.tai == other.tai) {
            return None;
        } else if share_area {
            "in one tracking area"
        } else {
            "in different tracking areas"
        };
        let (one, other) = (one.name, other.name);
        Some(format!("it needs Cells {one} and {other} {needed}, and the profile says otherwise"))
    })
}

pub(crate) fn pairs(cells: &[Cell]) -> impl Iterator<Item = (&Cell, &Cell)> {
    let with_later = |(index, one)| cells.iter().skip(index + 1).map(move |other| (one, other));
    cells.iter().enumerate().flat_map(with_later)
}

/// The first test frequency, counted from 1, that `layout` needs and `profile` lacks.
fn missing_frequency(layout: &Layout, profile: &Profile) -> Option<usize> {
    layout.cells.iter().find_map(|&name| {
        let frequency = layout.row(name).frequency;
        carrier::arfcn(name, frequency, profile).is_none().then_some(frequency)
    })
}

/// A case that gives a cell another's TAC means that cell's area, wherever the profile has put it.
fn tac(name: NgcCell, standard: u32, profile: &Profile) -> u32 {
    let own = name.row();
    let has_it = |other: &&NgcCell| {
        let row = other.row();
        (row.mcc, row.mnc, row.tac) == (own.mcc, own.mnc, standard)
    };
    let owner = [name].iter().chain(NgcCell::ALL).find(has_it).copied();
    owner.and_then(|owner| profile.cells.get(&owner)?.tac).unwrap_or(standard)
}

fn plmn(name: NgcCell, profile: &Profile, home: Plmn) -> Result<Plmn, ConfigError> {
    let row = name.row();
    let standard = Plmn::from_digits(&row.mcc, row.mnc).map_err(|error| refusal(name, error))?;
    // Table 6.3.2.2-1 takes the PLMN of the home cells from the USIM.
    let standard = if standard == Plmn::TEST { home } else { standard };
    Ok(profile.cells.get(&name).and_then(|changes| changes.plmn).map_or(standard, |plmn| plmn.0))
}

/// The root of Table 4.4.2-2. Cells that are on together hear each other's UEs, so each then keeps
/// to 32 preambles.
fn with_own_preambles(name: NgcCell, mut config: CellConfig, on_together: bool) -> CellConfig {
    use NgcCell::{A, B, C, D, E, F, G, H, I, J};
    let (PrachRoot::Long(root) | PrachRoot::Short(root)) = &mut config.prach.root;
    *root = match name {
        A | E | F | I => 0,
        B | G | J => 32,
        C | H => 64,
        D => 96,
    };
    if on_together {
        config.random_access.preambles = 32;
    }
    config
}

fn other_si(combination: SiCombination, own: &CellConfig, all: &[CellConfig]) -> OtherSi {
    let mut other = OtherSi::default();
    other.sib2 = combination != SiCombination::Nr1;
    if combination == SiCombination::Nr4 {
        for carrier in all.iter().map(Carrier::of) {
            if carrier != Carrier::of(own) && !other.sib4.contains(&carrier) {
                other.sib4.push(carrier);
            }
        }
    }
    other
}
