//! `nrss bundle`: what nrss's makers need to mend a failure on a bench that they do not have.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::campaign::{OutputFolder, StoredRun};
use crate::config::SettingsArgs;
use crate::evidence::{Entry, Record};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// An output folder of `nrss run`, for its evidence and the names of its two files
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The bench [default: that of DIR]
    #[arg(long, value_name = "NAME|FILE", required_unless_present = "folder")]
    profile: Option<String>,
    /// The device [default: that of DIR]
    #[arg(long, value_name = "NAME|FILE", required_unless_present = "folder")]
    ue: Option<String>,
    /// The archive to write. It must not exist
    #[arg(long, value_name = "FILE", default_value = "nrss-bundle.tar")]
    out: PathBuf,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let stored = args.folder.as_deref().map(StoredRun::open).transpose()?;
    let run = stored.as_ref().and_then(|stored| stored.results.runs.last());
    let files = SettingsArgs {
        profile: args.profile.or(run.map(|run| run.profile.clone())).ok_or("give --profile")?,
        ue: args.ue.or(run.map(|run| run.ue.clone())).ok_or("give --ue")?,
    };
    let settings = files.load()?;
    let cannot_write = |error| format!("cannot write {}: {error}", args.out.display());
    if args.out.exists() {
        return Err(cannot_write("it exists; name another with --out".to_owned()).into());
    }
    let work = tempfile::tempdir()?;
    for command in ["check", "doctor"] {
        terminal::progress(&format!("Running `nrss {command}`."));
        keep_output(command, &files, &work.path().join(format!("{command}.txt")))?;
    }
    if let Some(stored) = &stored {
        // Of another UE file than the one in hand, the key is not known to be the public one.
        let shows_key = stored.results.runs.iter().any(|run| {
            run.settings["ue"]["usim"]["algorithm"] == "xor"
                && (run.ue != files.ue || !settings.ue.usim.has_test_key())
        });
        if shows_key {
            terminal::progress(
                "The messages are left out: with the XOR algorithm they give K away.",
            );
        }
        copy_evidence(stored, shows_key, &work.path().join("results"))?;
    }
    pack(work.path(), &args.out).map_err(|error| cannot_write(error.to_string()))?;
    terminal::result(&format!(
        "{} has no key or PIN. It does name the USIM and the device.",
        args.out.display()
    ));
    Ok(Exit::Success)
}

/// A process of its own, so that a driver's messages are kept too, and its crash is one finding.
fn keep_output(command: &str, files: &SettingsArgs, path: &Path) -> Result<(), Box<dyn Error>> {
    let output = File::create(path)?;
    let status = Command::new(std::env::current_exe()?)
        .args([command, "--profile", &files.profile, "--ue", &files.ue])
        .stdin(Stdio::inherit())
        .stderr(output.try_clone()?)
        .stdout(output)
        .status()?;
    let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
    let version = env!("CARGO_PKG_VERSION");
    Ok(fs::write(path, format!("nrss {version} {command}\n\n{text}\n{status}\n"))?)
}

/// Writes the output folder anew from its records, so that no file has what they lack.
fn copy_evidence(stored: &StoredRun, shows_key: bool, to: &Path) -> Result<(), Box<dyn Error>> {
    let may_leave = |record: &Record| match record.entry {
        // A UE that is a program may print its keys.
        Entry::Keys(_) | Entry::Output(_) => false,
        Entry::Note(_) | Entry::Check { .. } | Entry::Control { .. } | Entry::Quality(_) => true,
        _ => !shows_key,
    };
    let mut plan = stored.results.clone();
    plan.cases.clear();
    let mut output = OutputFolder::create(to, plan)?;
    let records = |case| {
        let records = stored.evidence(case);
        records.map(|records| records.into_iter().filter(may_leave).collect::<Vec<_>>())
    };
    for case in &stored.results.cases {
        for attempt in &case.attempts {
            output.add_attempt(attempt.clone(), &records(attempt)?)?;
        }
        output.add(case.clone(), &records(case)?)?;
    }
    Ok(output.finish()?)
}

fn pack(folder: &Path, to: &Path) -> std::io::Result<()> {
    let mut archive = tar::Builder::new(File::create_new(to)?);
    archive.mode(tar::HeaderMode::Deterministic);
    let packed = archive.append_dir_all("nrss-bundle", folder).and_then(|()| archive.finish());
    packed.inspect_err(|_| drop(fs::remove_file(to)))
}
