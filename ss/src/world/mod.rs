//! What the tasks of signalling share: the clock, the bench, the network's state and the journal.
//!
//! It all lives on one thread. No part stays borrowed across an `await`.

mod amendments;
mod bench;
pub(crate) mod broadcast;
mod clock;
mod controls;
pub(crate) mod executor;
mod intake;
mod journal;
pub(crate) mod levels;
mod line;
mod lines;
mod mailbox;
mod meters;
mod observed;
mod port;
mod reception;
mod settled;

use std::cell::{OnceCell, RefCell, RefMut};

use nrss_nas::{Access, Algorithms};
use nrss_network::{Area, Network, Policy, Subscriber};
use nrss_rrc::UlCcch;

pub(crate) use self::amendments::Amendment;
use self::amendments::Amendments;
use self::bench::Bench;
pub(crate) use self::clock::Clock;
use self::controls::Controls;
use self::journal::Journal;
pub(crate) use self::journal::{Kept, Origin};
pub(crate) use self::line::Line;
use self::lines::Lines;
pub(crate) use self::lines::{Path, Stage, noun};
pub(crate) use self::mailbox::{Claim, Inbox, Mailbox};
use self::meters::Meters;
use self::observed::Observed;
pub(crate) use self::observed::{Milestone, Reach, Report, Upset};
pub(crate) use self::port::{Hold, Packet, Port, RrcMessage};
use crate::cells::{self, Cell};
use crate::config::Settings;
use crate::control::UeControl;
use crate::link::{self, Leftovers, Link, LinkSetup};
use crate::stop::{Outcome, Stop};

/// A UE that is not known yet has opened a line.
pub(crate) struct Attempt {
    pub(crate) line: u32,
    /// `None` for a tunnel.
    pub(crate) request: Option<UlCcch>,
}

pub(crate) struct World {
    pub(crate) settings: Settings,
    pub(crate) clock: Clock,
    pub(crate) bench: Bench,
    pub(crate) controls: Controls,
    pub(crate) journal: Journal,
    pub(crate) lines: Lines,
    pub(crate) attempts: Mailbox<Attempt>,
    pub(crate) sip: Mailbox<nrss_ims::Incoming>,
    pub(crate) amendments: Amendments,
    pub(crate) meters: RefCell<Meters>,
    ports: [Port; 2],
    network: RefCell<Network>,
    observed: RefCell<Observed>,
    halted: OnceCell<Stop>,
}

/// Whether the journal keeps what it shows. A network that runs for days must not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    Kept,
    Shown,
}

impl World {
    /// Opens the link, with everything off. Dropping the world stops transmission.
    pub(crate) fn open(setup: LinkSetup<'_>, evidence: Evidence) -> Outcome<Self> {
        let (settings, cells, seed) = (setup.settings, setup.cells.to_vec(), setup.seed);
        let channels =
            crate::radio::device_channels(&settings.profile, &cells, setup.cells_on_together);
        let mut link = link::open(setup)?;
        let control = crate::control::open(settings, link.take_at_pipe());
        let mut world = Self::new(settings.clone(), cells, link, control, seed, evidence)?;
        world.bench.channels = channels;
        Ok(world)
    }

    pub(crate) fn new(
        settings: Settings,
        cells: Vec<Cell>,
        link: Box<dyn Link>,
        control: Box<dyn UeControl>,
        seed: u64,
        evidence: Evidence,
    ) -> Outcome<Self> {
        let home = settings.subscription.usim.imsi.home();
        let wlan_area = cells::wlan_area(&settings.profile, home).map_err(Stop::internal)?;
        let mut network = network_for(&settings, seed);
        network.smf.data_network = settings.profile.data.network().map_err(Stop::internal)?;
        if let Some(config) = settings.profile.ims.registrar() {
            network.start_ims(config, !seed);
        }
        let clock = Clock::default();
        clock.set(link.now());
        Ok(Self {
            bench: Bench::new(link, cells, wlan_area),
            controls: Controls::new(control),
            journal: Journal::new(clock.clone(), evidence == Evidence::Kept),
            lines: Lines::default(),
            attempts: Mailbox::default(),
            sip: Mailbox::default(),
            amendments: Amendments::default(),
            meters: RefCell::new(Meters::new(&settings.profile.radio)),
            ports: Default::default(),
            network: RefCell::new(network),
            observed: RefCell::default(),
            halted: OnceCell::new(),
            settings,
            clock,
        })
    }

    pub(crate) fn network(&self) -> RefMut<'_, Network> {
        self.network.borrow_mut()
    }

    pub(crate) fn observed(&self) -> RefMut<'_, Observed> {
        self.observed.borrow_mut()
    }

    pub(crate) fn port(&self, access: Access) -> &Port {
        &self.ports[access as usize]
    }

    /// The cell that the UE is connected to, or else the strongest.
    pub(crate) fn serving_cell(&self) -> usize {
        let connected = Line::admitted(self, Access::ThreeGpp).and_then(|line| line.rrc_id().ok());
        connected.map_or_else(|| self.bench.strongest(), |id| id.cell)
    }

    /// Where the UE is served from.
    pub(crate) fn area(&self, access: Access) -> Outcome<Area> {
        match access {
            Access::ThreeGpp => self.bench.cell(self.serving_cell(), |cell| cell.area()),
            Access::NonThreeGpp => Ok(self.bench.wlan_area),
        }
    }

    pub(crate) fn upset(&self, access: Access, reach: Reach, what: impl Into<String>) {
        self.observed().upset(Upset { time: self.clock.now(), access, reach, what: what.into() });
    }

    /// The link can run no further, or the user has interrupted it.
    pub(crate) fn halt(&self, stop: Stop) {
        self.halted.get_or_init(|| stop);
    }

    pub(crate) fn halted(&self) -> Option<&Stop> {
        self.halted.get()
    }

    /// Stops transmitting, and hands over the evidence.
    pub(crate) fn close(self) -> (Kept, Leftovers) {
        self.settle_all();
        (self.journal.close(), self.bench.close())
    }
}

fn network_for(settings: &Settings, seed: u64) -> Network {
    let (card, pixit) = (&settings.subscription, &settings.ue.pixit);
    let (ciphering, integrity) = (pixit.nas_ciphering.0, pixit.nas_integrity.0);
    let mut policy = Policy::new(Algorithms { ciphering, integrity });
    policy.announces_emergency = settings.profile.bench.advertise_emergency;
    Network::new(Subscriber::new(card.usim.clone(), card.amf, card.suci_keys.clone()), policy, seed)
}
