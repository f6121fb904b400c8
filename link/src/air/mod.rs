//! The link over IQ samples: PHY, MAC, RLC and PDCP on any radio.

mod connections;
mod lock_step;
mod outages;
mod real_time;
mod station;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_l2::gnb::Loss;
use nrss_radio::{Radio, Reading, Trouble};
use nrss_ue::{Modem, ModemSettings, Ue};

use self::connections::Connections;
use self::lock_step::LockStep;
use self::real_time::RealTime;
pub use self::real_time::{check_driver_is_free, enter_real_time};
use self::station::{Order, Report, Station};
use super::joined::{NrSide, Step};
use super::{Cell, Command, ConnectionId, Event, LinkError, RadioTrouble};

/// Of readings that nobody has taken. Later ones are left out.
const MAX_READINGS: usize = 64;

/// What is at the other end of the radio.
pub enum Peer {
    /// The reference UE's modem, in lock step. The network's radio loses its samples so often.
    Simulated { radio: Box<dyn Radio>, modem: ModemSettings, dropouts_per_minute: f64 },
    /// A program that waits for our samples.
    Socket,
    /// The air, which does not wait. The samples get a thread on this CPU.
    Real { cpu: usize },
}

/// Cell i is on channel i of `radio`. With `capture_mac` the link gives [`Event::Mac`].
pub fn open(
    radio: Box<dyn Radio>,
    peer: Peer,
    cells: &[Cell],
    loss: Loss,
    capture_mac: bool,
) -> Result<Box<dyn NrSide>, LinkError> {
    let station = Station::new(radio, cells, loss)?;
    let side: Box<dyn SampleSide> = match peer {
        Peer::Simulated { radio, modem, dropouts_per_minute } => Box::new(LockStep::new(
            station,
            Modem::new(radio, modem),
            dropouts_per_minute,
            loss.seed,
        )),
        Peer::Socket => Box::new(station),
        Peer::Real { cpu } => Box::new(RealTime::start(station, cpu)?),
    };
    Ok(Box::new(AirLink {
        side,
        connections: Connections::new(cells, capture_mac),
        now: Duration::ZERO,
        reported_trouble: Trouble::default(),
        readings: VecDeque::new(),
    }))
}

/// A way of running a [`Station`].
trait SampleSide {
    /// Takes the orders that it has room for, lets about a slot pass, and gives the time.
    fn advance(&mut self, orders: &mut VecDeque<Order>) -> Result<Duration, LinkError>;

    /// Lets the reference UE act on what its modem has received, if the modem is on this side.
    fn serve_ue(&mut self, _ue: &mut Ue) {}

    fn next_report(&mut self) -> Option<Report>;

    fn trouble(&self) -> Trouble;

    /// How far the radio had run on by the end of the last time that the station was held up.
    fn held_until(&self) -> Duration {
        Duration::ZERO
    }
}

/// A simulated radio waits for both its ends, so the station runs on the signalling thread.
impl SampleSide for Station {
    fn advance(&mut self, orders: &mut VecDeque<Order>) -> Result<Duration, LinkError> {
        self.obey_all(orders);
        self.transmit()?;
        self.receive()?;
        Ok(self.now())
    }

    fn next_report(&mut self) -> Option<Report> {
        self.next_report()
    }

    fn trouble(&self) -> Trouble {
        self.trouble()
    }
}

struct AirLink {
    side: Box<dyn SampleSide>,
    connections: Connections,
    now: Duration,
    reported_trouble: Trouble,
    readings: VecDeque<(usize, Reading)>,
}

impl AirLink {
    fn run_slot(&mut self) -> Result<(), LinkError> {
        self.connections.flush(self.now);
        let before = self.now;
        self.now = self.side.advance(&mut self.connections.orders)?;
        let trouble = self.side.trouble();
        let new_trouble = trouble.since(&self.reported_trouble);
        let outages = outages::outages(new_trouble, before..self.now, self.side.held_until());
        self.connections.events.extend(outages.map(Event::Outage));
        if trouble != self.reported_trouble {
            let Trouble { overflows, late_bursts, timestamp_jumps, .. } = new_trouble;
            self.connections.events.push_back(Event::Trouble(RadioTrouble {
                overflows,
                late_bursts,
                timestamp_jumps,
            }));
            self.reported_trouble = trouble;
        }
        while let Some(report) = self.side.next_report() {
            match report {
                Report::Cell { cell, event } => self.connections.report(cell, event, self.now),
                Report::Meter { cell, reading } if self.readings.len() < MAX_READINGS => {
                    self.readings.push_back((cell, reading))
                }
                Report::Meter { .. } => {}
            }
        }
        self.connections.advance(self.now);
        Ok(())
    }
}

impl NrSide for AirLink {
    fn now(&self) -> Duration {
        self.now
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        self.connections.command(command)
    }

    fn step(&mut self, ue: Option<&mut Ue>, until: Duration) -> Result<Step, LinkError> {
        if let Some(event) = self.connections.events.pop_front() {
            return Ok(Step::Event(event));
        }
        let before = self.now;
        if before >= until {
            return Ok(Step::Done);
        }
        self.run_slot()?;
        if let Some(ue) = ue {
            self.side.serve_ue(ue);
        }
        // A peer can hold the clock still for longer than a user waits after Ctrl-C.
        let gives_up = self.now == before && crate::interrupt::requested();
        Ok(if gives_up { Step::Done } else { Step::Busy })
    }

    fn next_reading(&mut self) -> Option<(usize, Reading)> {
        self.readings.pop_front()
    }

    fn stop_hearing(&mut self, connection: ConnectionId) {
        self.connections.stop_hearing(connection);
    }
}
