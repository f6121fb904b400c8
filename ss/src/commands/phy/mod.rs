//! `nrss phy`: the physical layer by itself, with no radio and no UE.

mod bler;
mod conformance;
mod curve;
mod sweep;
mod trials;
mod waveform;

use crate::exit::CommandResult;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Measure the block error rate of PUSCH or PDSCH against SNR
    Bler(bler::Args),
    /// Run the receiver tests of TS 38.104 clause 8
    Conformance(conformance::Args),
    /// Write the profile's cell as a SigMF file that a signal generator can loop
    Waveform(waveform::Args),
}

pub(crate) fn run(args: Args) -> CommandResult {
    match args.command {
        Command::Bler(args) => bler::run(args),
        Command::Conformance(args) => conformance::run(args),
        Command::Waveform(args) => waveform::run(args),
    }
}
