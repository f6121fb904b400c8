//! The command line.

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tracing::Level;

use crate::commands;
use crate::exit::Exit;
use crate::terminal;

/// A 5G NR System Simulator: runs the NAS conformance cases of TS 38.523-1 against one UE.
#[derive(Debug, Parser)]
#[command(name = "nrss", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log more to standard error; twice for the lower layers
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run test cases and give verdicts
    Run(commands::run::Args),
    /// Show the cases, their purposes and the faults that each must catch
    List(commands::list::Args),
    /// Check a profile and a UE file and print the settings in force; opens no radio
    Check(commands::check::Args),
    /// Examine the host, the radio and the UE, and say what to change
    Doctor(commands::doctor::Args),
    /// Keep cells on air as a plain network, and show what the UE does
    Cell(commands::cell::Args),
    /// Make one call to a running `nrss cell`: status, page, release, level, reject, send and others
    Ctl(commands::ctl::Args),
    /// Find the NR cells in a recording, or on the profile's receiver
    Scan(commands::scan::Args),
    /// Measure this host: kernels, slot times, and whether a profile fits in real time
    Bench(commands::bench::Args),
    /// Measure the physical layer with no hardware, or write a cell as a waveform
    Phy(commands::phy::Args),
    /// Run the reference UE as a process of its own, with an AT port
    Ue(commands::ue::Args),
    /// Explain one NAS, RRC or MAC message
    Decode(commands::decode::Args),
    /// Turn the JSON of a NAS, RRC or MAC message back into octets
    Encode(commands::encode::Args),
    /// Print a built-in profile or UE file, to save and edit
    Show(commands::show::Args),
    /// Merge output folders into one report
    Merge(commands::merge::Args),
    /// Show what changed between two output folders; the exit status is 1 on a regression
    Compare(commands::compare::Args),
    /// Pack the settings, the findings of `doctor` and the evidence of a run, with no keys, to send in
    Bundle(commands::bundle::Args),
    /// Test the verdicts: run the cases against the reference UE in random conditions, and count the wrong ones
    Sweep(commands::sweep::Args),
    /// Write the man pages and shell completions
    #[cfg(feature = "manual")]
    #[command(hide = true)]
    Manual(commands::manual::Args),
}

/// Runs the command that the arguments of this process name.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let _terminal = terminal::open();
    let level = [Level::WARN, Level::DEBUG, Level::TRACE][usize::from(cli.verbose.min(2))];
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(|| terminal::Log)
        .without_time()
        .with_target(false)
        .init();
    let result = match cli.command {
        Command::Run(args) => commands::run::run(args),
        Command::List(args) => commands::list::run(args),
        Command::Check(args) => commands::check::run(args),
        Command::Doctor(args) => commands::doctor::run(args),
        Command::Cell(args) => commands::cell::run(args),
        Command::Ctl(args) => commands::ctl::run(args),
        Command::Scan(args) => commands::scan::run(args),
        Command::Bench(args) => commands::bench::run(args),
        Command::Phy(args) => commands::phy::run(args),
        Command::Ue(args) => commands::ue::run(args),
        Command::Decode(args) => commands::decode::run(args),
        Command::Encode(args) => commands::encode::run(args),
        Command::Show(args) => commands::show::run(args),
        #[cfg(feature = "manual")]
        Command::Manual(args) => {
            commands::manual::run(args, <Cli as clap::CommandFactory>::command())
        }
        Command::Bundle(args) => commands::bundle::run(args),
        Command::Sweep(args) => commands::sweep::run(args),
        Command::Compare(args) => commands::compare::run(args),
        Command::Merge(args) => commands::merge::run(args),
    };
    let exit = result.unwrap_or_else(|error| {
        terminal::progress(&format!("nrss: {error}"));
        Exit::Refused
    });
    ExitCode::from(exit as u8)
}
