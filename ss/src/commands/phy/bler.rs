//! `nrss phy bler`: an error curve of PUSCH or PDSCH.

use std::path::PathBuf;

use nrss_lab::{Setup, SharedTest, within};
use nrss_phy::{Antennas, Scs};
use nrss_radio::{Direction, Fading, Preset};
use serde_json::json;

use super::curve::{Curve, HEADING, Point};
use super::sweep::Sweep;
use super::trials::{TrialArgs, unless_interrupted};
use crate::exit::{CommandResult, Exit};
use crate::{interrupt, terminal};

const MAX_BLOCKS: i64 = 1_000_000_000;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Channel {
    Pusch,
    Pdsch,
}

// Numbers are taken as they come, so that a wrong one can be answered with the nearest right one.
#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    #[arg(long, default_value = "pusch", ignore_case = true)]
    channel: Channel,
    /// The index in the 64QAM table, 0 to 28
    #[arg(long, value_name = "N", default_value_t = 9)]
    mcs: i64,
    /// The resource blocks of the allocation
    #[arg(long, value_name = "N", default_value_t = 51)]
    prb: i64,
    /// The subcarrier spacing in kHz
    #[arg(long, value_name = "15|30", default_value_t = 30)]
    scs: i64,
    /// In dB, on each subcarrier of each antenna
    #[arg(
        long,
        value_name = "FROM:TO:STEP",
        default_value = "-10:30:2",
        allow_hyphen_values = true
    )]
    snr: Sweep,
    /// awgn, or TDLA30, TDLB100 or TDLC300 with a Doppler frequency, as in TDLC300-100
    #[arg(long, value_name = "NAME", default_value = "awgn")]
    fading: Fading,
    /// The receiving antennas
    #[arg(long, value_name = "1|2", default_value_t = 1)]
    rx: i64,
    /// The most transmissions of a block, 1 to 4
    #[arg(long, value_name = "N", default_value_t = 1)]
    harq: i64,
    /// The transport blocks at each SNR
    #[arg(long, value_name = "N", default_value_t = 1000)]
    blocks: i64,
    /// The DM-RS symbols: 3 as in nrss's cells, or 2 as in the reference channels of TS 38.104
    #[arg(long, value_name = "2|3", default_value_t = 3)]
    dmrs: i64,
    /// The defects of the network's radio: ideal, b2xx, x310, n310 or limesdr
    #[arg(long, value_name = "NAME", default_value = "ideal")]
    preset: Preset,
    /// A frequency error that the receiver is not told of
    #[arg(long, value_name = "HZ", default_value_t = 0.0)]
    cfo: f64,
    /// Tell the receiver the channel and the noise, to measure the code alone
    #[arg(long, conflicts_with_all = ["preset", "cfo"])]
    known_channel: bool,
    /// Write bler.json, bler.csv and the plot bler.svg here, after each point
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    trials: TrialArgs,
}

pub(super) fn run(args: Args) -> CommandResult {
    let (setup, test) = experiment(&args)?;
    let blocks = within("the block count", args.blocks, 1..=MAX_BLOCKS)? as u64;
    let mut curve = empty_curve(&args, 8 * test.channel(&setup)?.tb_bytes());
    let save = |curve: &Curve| args.out.as_deref().map_or(Ok(()), |folder| curve.save(folder));
    args.trials.lab(String::new())?;
    interrupt::watch();
    save(&curve)?;
    args.trials.show(&format!("{}\n{HEADING}", curve.title));
    let (snrs, mut saved) = (&args.snr.0, Ok(()));
    for (n, &snr_db) in (1..).zip(snrs) {
        let lab = args.trials.lab(format!("point {n} of {}, {snr_db} dB", snrs.len()))?;
        let Some(tally) = unless_interrupted(lab.shared(&setup, &test, snr_db, blocks))? else {
            break;
        };
        let point = Point::new(snr_db, tally);
        curve.points.push(point);
        curve.complete = n == snrs.len();
        saved = save(&curve);
        args.trials.show(&point.line());
    }
    // A disk that has filled must not cost the points too.
    if args.trials.json {
        terminal::json(&serde_json::to_value(&curve)?);
    }
    saved?;
    if !curve.complete {
        terminal::progress(&format!(
            "Interrupted after {} of {} points.",
            curve.points.len(),
            snrs.len()
        ));
        return Ok(Exit::Interrupted);
    }
    Ok(Exit::Success)
}

fn experiment(args: &Args) -> Result<(Setup, SharedTest), Box<dyn std::error::Error>> {
    let scs = match args.scs {
        15 => Scs::Khz15,
        30 => Scs::Khz30,
        khz => {
            let nearest = if khz < 23 { 15 } else { 30 };
            return Err(format!(
                "a subcarrier spacing of {khz} kHz is not supported; the nearest legal value is {nearest}"
            )
            .into());
        }
    };
    let mut setup = Setup::new(scs, args.prb)?;
    let has_two = within("the antenna count", args.rx, 1..=2)? == 2;
    setup.antennas = if has_two { Antennas::Two } else { Antennas::One };
    (setup.fading, setup.impairments) = (args.fading, args.preset.impairments());
    setup.cfo_hz = within("the frequency error", args.cfo, -1e4..=1e4)?;
    let direction = match args.channel {
        Channel::Pusch => Direction::Uplink,
        Channel::Pdsch => Direction::Downlink,
    };
    let mut test = SharedTest::new(direction, args.mcs, args.prb, args.harq)?;
    test.two_dmrs_symbols = within("the DM-RS symbol count", args.dmrs, 2..=3)? == 2;
    test.known_channel = args.known_channel;
    Ok((setup, test))
}

fn empty_curve(args: &Args, block_bits: usize) -> Curve {
    let Args { mcs, prb, scs, fading, rx, harq, dmrs, preset, cfo, known_channel, .. } = args;
    let channel = format!("{:?}", args.channel).to_uppercase();
    let mut title = format!(
        "{channel}, MCS {mcs}, {prb} PRB at {scs} kHz, {block_bits} bits, {fading}, {rx} Rx, HARQ {harq}"
    );
    let extras = [
        (*preset != Preset::Ideal, format!(", {preset}")),
        (*cfo != 0.0, format!(", {cfo} Hz off")),
        (*known_channel, ", known channel".to_owned()),
    ];
    title.extend(extras.into_iter().filter_map(|(applies, text)| applies.then_some(text)));
    let settings = json!({
        "channel": channel.to_lowercase(),
        "mcs": mcs,
        "prb": prb,
        "scs_khz": scs,
        "block_bits": block_bits,
        "fading": fading.to_string(),
        "rx": rx,
        "harq": harq,
        "dmrs": dmrs,
        "preset": preset.to_string(),
        "cfo_hz": cfo,
        "known_channel": known_channel,
        "seed": args.trials.seed,
    });
    Curve { title, settings, complete: false, points: Vec::new() }
}
