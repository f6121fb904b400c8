//! `nrss phy waveform`: what an idle cell sends, as a file to loop.

use std::error::Error;
use std::path::PathBuf;

use nrss_l2::gnb::{self, Loss};
use nrss_phy::{Complex32, Slot};
use nrss_radio::{Recorder, SampleFormat};

use crate::cells::{self, Cell, Layout};
use crate::config::SettingsArgs;
use crate::exit::{CommandResult, Exit};
use crate::terminal;

/// SIB1 is one transport block for this long (TS 38.331 5.2.1), and no SSB period is longer.
const SIB1_FRAMES: i64 = 16;
/// After this many frames the SFN starts again.
const SFN_FRAMES: i64 = 1024;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// FILE.sigmf-meta and FILE.sigmf-data, or one archive if FILE ends in .sigmf
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    settings: SettingsArgs,
    /// The length in frames of 10 ms; at 1024 the SFN too runs on where the file loops
    /// [default: the fewest that hold all system information]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    frames: Option<i64>,
    /// Any complex type of SigMF, such as ci16, cf32 or ci16_be
    #[arg(long, default_value = "ci16")]
    format: SampleFormat,
}

pub(super) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let home = settings.subscription.usim.imsi.home();
    let cells = cells::place(&Layout::CELL_A, &settings.profile, home)?;
    settings.permit_networks(&cells)?;
    let (cell, rate) = (&cells[0], settings.profile.radio.sample_rate);
    let frames = length(cell, args.frames)?;
    let mut sender =
        gnb::Cell::new(&cell.config, rate, cell.for_link().broadcast(), Loss::default())?;
    let slots = frames * cell.config.scs.slots_per_frame();
    let samples = slots * sender.numerology().samples_per_slot() as u64;
    let center_hz = cell.config.dl_center_hz() as f64;
    let mut recorder = Recorder::create_sized(&args.out, args.format, (rate, center_hz), samples)?;
    record(&mut sender, slots, &mut recorder)?;
    terminal::result(&format!(
        "{}: PCI {}, PLMN {}, {frames} frames, {samples} samples.\n\
         Loop it at {} Msps around {} MHz, into a cable or a shielded box only.",
        recorder.path().display(),
        cell.config.pci,
        cell.tai.plmn,
        f64::from(rate) / 1e6,
        center_hz / 1e6
    ));
    Ok(Exit::Success)
}

/// The frames of the file, which must be a whole number of every period of the cell's.
fn length(cell: &Cell, wanted: Option<i64>) -> Result<u64, String> {
    let periods = cell.system_information.messages().iter().map(|si| i64::from(si.period_frames));
    let period = periods.fold(SIB1_FRAMES, i64::max);
    let wanted = wanted.unwrap_or(period);
    let nearest = (wanted.clamp(period, SFN_FRAMES) + period / 2) / period * period;
    if nearest != wanted {
        return Err(format!(
            "{wanted} frames are not a multiple of {period} up to {SFN_FRAMES}; the nearest legal value is {nearest}"
        ));
    }
    Ok(wanted as u64)
}

/// A slot's last symbol fades out into the next slot, and the file's last into its first.
fn record(
    sender: &mut gnb::Cell,
    slots: u64,
    recorder: &mut Recorder,
) -> Result<(), Box<dyn Error>> {
    let numerology = sender.numerology();
    let len = numerology.samples_per_slot();
    let (mut pending, mut first) = (vec![Complex32::ZERO; 2 * len], Vec::new());
    for slot in (0..slots).map(|count| Slot::new(numerology.scs(), count)) {
        sender.transmit(slot, |offset, burst| {
            pending[offset..].iter_mut().zip(burst).for_each(|(sum, sample)| *sum += sample);
        });
        match slot.count() {
            0 => first = pending[..len].to_vec(),
            _ => recorder.write(numerology.slot_start(slot), &pending[..len])?,
        }
        pending.copy_within(len.., 0);
        pending[len..].fill(Complex32::ZERO);
    }
    first.iter_mut().zip(&pending).for_each(|(sum, sample)| *sum += sample);
    Ok(recorder.write(0, &first)?)
}
