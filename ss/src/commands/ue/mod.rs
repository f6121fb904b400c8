//! `nrss ue`: the reference UE as a process of its own, on any radio, with an AT port.

mod host;
mod pseudo_terminal;
mod state_file;
mod wlan;

use std::error::Error;
use std::path::PathBuf;

use nrss_radio::Progress;
use nrss_ue::{Act, Fault, Modem, ModemSettings, Ue};

use self::host::Host;
use self::pseudo_terminal::PseudoTerminal;
use self::state_file::StateFile;
use self::wlan::WlanDevice;
use crate::cells::{self, Layout};
use crate::config::radio::RadioKind;
use crate::config::{Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::{interrupt, link, radio, terminal};

/// A step is a slot at 30 kHz, the longest that the modem takes while it is connected.
const STEPS_PER_SECOND: u32 = 2000;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    /// Make this a symbolic link to the AT port, whose own name differs from run to run
    #[arg(long, value_name = "PATH")]
    at_port: Option<PathBuf>,
    /// Keep the UE's non-volatile state in this file
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Start switched off, until AT+CFUN=1
    #[arg(long)]
    off: bool,
    /// Use the profile's N3IWF over UDP, in place of its radio
    #[arg(long)]
    wlan: bool,
    /// Carry the packets of this TUN interface, in an IPv4v6 session
    #[arg(long, value_name = "NAME")]
    tun: Option<String>,
    /// Break one rule; `nrss list` has the names
    #[arg(long, value_name = "NAME")]
    fault: Option<Fault>,
    /// Do one legal thing unasked, at a moment that the seed chooses; may be repeated
    #[arg(long, value_name = "NAME")]
    act: Vec<Act>,
    /// The seed of the UE's random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let mut settings = args.settings.load()?;
    settings.ue.reference.faults.extend(args.fault);
    settings.ue.reference.acts.extend(args.act);
    let mut host = args.tun.as_deref().map(Host::open).transpose()?;
    settings.ue.reference.ipv6 |= host.is_some();
    let mut state = args.state.map(StateFile::open).transpose()?;
    let memory = state.as_ref().and_then(StateFile::contents);
    let mut ue = Ue::new(link::reference_setup(&settings, args.seed, memory))?;
    if args.wlan {
        let mut device = WlanDevice::open(&settings)?;
        let mut port = PseudoTerminal::open(args.at_port)?;
        interrupt::watch();
        ue.set_power(!args.off, std::time::Duration::ZERO);
        terminal::result(&format!("AT port: {}", port.name().display()));
        return device.run(&mut ue, &mut port, &mut state, &mut host).map(|()| Exit::Interrupted);
    }
    let modem = open_modem(&settings, args.seed)?;
    let port = PseudoTerminal::open(args.at_port)?;
    interrupt::watch();
    if !args.off {
        ue.set_power(true, modem.now());
    }
    terminal::result(&format!("AT port: {}", port.name().display()));
    let mut device = Device { ue, modem, port, state, host, steps: 0 };
    if settings.profile.radio.kind == RadioKind::Soapy {
        radio::enter_real_time(radio::ue_cpu(&settings.profile.radio), || device.step())?;
    }
    let outcome = device.run();
    device.save()?;
    outcome.map(|()| Exit::Interrupted)
}

fn open_modem(settings: &Settings, seed: u64) -> Result<Modem, Box<dyn Error>> {
    let mut reference = settings.ue.reference.clone();
    reference.bands.retain(|&band| radio::can_search(&settings.profile, band));
    let mut modem = ModemSettings::new(&reference, seed);
    if matches!(settings.profile.radio.kind, RadioKind::Zmq | RadioKind::Rfsim) {
        // These carry one carrier and cannot be tuned.
        let home = settings.subscription.usim.imsi.home();
        let cells = cells::place(&Layout::CELL_A, &settings.profile, home)?;
        modem.fixed_center_hz = cells.first().map(|cell| cell.config.dl_center_hz());
    }
    Ok(Modem::new(radio::open_ue(&settings.profile)?, modem))
}

struct Device {
    ue: Ue,
    modem: Modem,
    port: PseudoTerminal,
    state: Option<StateFile>,
    host: Option<Host>,
    steps: u64,
}

impl Device {
    /// Runs until a signal comes, then lets the UE de-register as its power button would.
    fn run(&mut self) -> Result<(), Box<dyn Error>> {
        while !interrupt::requested() {
            self.step()?;
        }
        self.ue.set_power(false, self.modem.now());
        // The radio's clock stands still if the network has stopped without closing its socket.
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(5);
        while !self.ue.is_off() && std::time::Instant::now() < deadline {
            self.step()?;
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Box<dyn Error>> {
        let now = self.modem.now();
        self.ue.at_input(&self.port.read()?, now);
        self.host.as_mut().map_or(Ok(()), |host| host.serve(&mut self.ue, now))?;
        self.modem.serve(&mut self.ue, now);
        self.port.write(&self.ue.at_output())?;
        let end =
            (self.steps + 1) * u64::from(self.modem.sample_rate()) / u64::from(STEPS_PER_SECOND);
        self.modem.transmit_until(end)?;
        if self.modem.run_until(end)? != Progress::Pending {
            self.steps += 1;
            // Writing a file could make a connected UE late, so that waits for the end.
            if self.ue.is_off() && self.steps.is_multiple_of(u64::from(STEPS_PER_SECOND) / 10) {
                self.save()?;
            }
        }
        Ok(())
    }

    fn save(&mut self) -> Result<(), String> {
        self.state.as_mut().map_or(Ok(()), |file| file.save(self.ue.memory()))
    }
}
