//! The output folder. Every file in it is whole at every moment, and none is ever overwritten by
//! a later run.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::stored::{Evidence, OutputError, RESULTS, at, evidence_path};
use crate::evidence::Record;
use crate::results::{CaseResult, Device, FORMAT, Results};
use crate::survey::Survey;
use crate::{cases, report};

const JUNIT: &str = "junit.xml";
const REPORT: &str = "report.html";
const RECORDING: [&str; 2] = [".sigmf-data", ".sigmf-meta"];

/// Taken before a run, which finds a full disk while nothing is at stake. It is given back for the
/// last verdict if the disk fills later.
const RESERVE_BYTES: u64 = 1 << 20;

/// The report holds every case, so a campaign of short cases rewrites it only this often.
const REPORT_INTERVAL: Duration = Duration::from_secs(10);

/// `result.json` is rewritten for each of this many results. Beyond them that may take only one
/// part in [`SAVING_SHARE`] of the time, or a long campaign of short cases would do little else.
const SAVED_AT_ONCE: usize = 200;
const SAVING_SHARE: u32 = 10;

pub(crate) struct OutputFolder {
    path: PathBuf,
    results: Results,
    repetitions: BTreeMap<String, u32>,
    /// By case, the attempts that its next result replaces.
    attempts: BTreeMap<String, Vec<CaseResult>>,
    /// How many of the results `result.json` holds.
    saved: usize,
    next_saving: Instant,
    sections: report::Sections,
    /// The cases' sections of the report, each rendered once and kept out of memory.
    section_file: File,
    report_written: Option<Instant>,
    reserve: Option<File>,
    _lock: File,
}

/// The name, without extension, of the files of one repetition of case `id`.
pub(super) fn stem(id: &str, repetition: u32) -> String {
    if repetition == 1 { id.to_owned() } else { format!("{id}-{repetition}") }
}

fn attempt_stem(stem: &str, attempt: impl std::fmt::Display) -> String {
    format!("{stem}-attempt-{attempt}")
}

/// Gives the samples of an attempt its name, before the next attempt records under `stem`.
pub(super) fn set_recording_aside(folder: &Path, stem: &str, attempt: u32) {
    let names = fs::read_dir(folder).into_iter().flatten().flatten();
    let names: Vec<_> = names.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    for name in names.iter().filter(|name| RECORDING.iter().any(|end| name.ends_with(end))) {
        let Some(rest) = name.strip_prefix(stem).filter(|rest| rest.starts_with(".cell-")) else {
            continue;
        };
        if let Err(error) =
            fs::rename(folder.join(name), folder.join(attempt_stem(stem, attempt) + rest))
        {
            tracing::warn!("the next attempt overwrites {name}: {error}");
        }
    }
}

impl OutputFolder {
    /// `results` has the plan, and no case yet.
    pub(crate) fn create(path: &Path, results: Results) -> Result<Self, OutputError> {
        fs::create_dir_all(path).map_err(at(path))?;
        let lock = File::open(path).map_err(at(path))?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(at(path)(
                "another run is writing to this folder; choose another with --out",
            ));
        }
        let reserve = take_reserve(path).map_err(cannot_write(path))?;
        set_earlier_run_aside(path, &results.planned).map_err(at(path))?;
        let mut folder = Self {
            path: path.to_owned(),
            results,
            repetitions: BTreeMap::new(),
            attempts: BTreeMap::new(),
            saved: 0,
            next_saving: Instant::now(),
            sections: report::Sections::default(),
            section_file: tempfile::tempfile_in(path).map_err(at(path))?,
            report_written: None,
            reserve: Some(reserve),
            _lock: lock,
        };
        folder.save_results()?;
        Ok(folder)
    }

    pub(crate) fn results(&self) -> &Results {
        &self.results
    }

    /// The results that are on the disk.
    pub(super) fn saved(&self) -> &[CaseResult] {
        &self.results.cases[..self.saved]
    }

    /// Adds to what is known of the device.
    pub(super) fn learn_device(&mut self, device: Device) {
        if let Some(run) = self.results.runs.last_mut() {
            run.device = std::mem::take(&mut run.device).or(device);
        }
    }

    pub(super) fn learn_bench(&mut self, survey: Survey) {
        self.learn_device(Device { imeisv: survey.imeisv.clone(), ..Device::default() });
        self.results.runs.last_mut().into_iter().for_each(|run| run.bench = Some(survey.clone()));
    }

    /// Keeps an attempt, which the next result of its case replaces.
    pub(crate) fn add_attempt(
        &mut self,
        mut case: CaseResult,
        records: &[Record],
    ) -> Result<(), OutputError> {
        case.repetition = self.repetitions.get(&case.id).unwrap_or(&0) + 1;
        let number = self.attempts.get(&case.id).map_or(0, Vec::len) + 1;
        case.files = attempt_stem(&stem(&case.id, case.repetition), number);
        case.attempts.clear();
        let written = self.write_case_files(&case, records);
        self.attempts.entry(case.id.clone()).or_default().push(case);
        written
    }

    pub(crate) fn add(
        &mut self,
        mut case: CaseResult,
        records: &[Record],
    ) -> Result<(), OutputError> {
        let repetition = self.repetitions.entry(case.id.clone()).or_default();
        *repetition += 1;
        (case.repetition, case.files) = (*repetition, stem(&case.id, *repetition));
        case.attempts = self.attempts.remove(&case.id).unwrap_or_default();
        let files = self.write_case_files(&case, records).and_then(|()| {
            let section = self.sections.of_case(self.results.cases.len(), &case, records);
            self.section_file.write_all(section.as_bytes()).map_err(cannot_write(&self.path))
        });
        // The verdict is saved even where the disk had no room for its evidence.
        self.results.cases.push(case);
        if self.saved < SAVED_AT_ONCE || Instant::now() >= self.next_saving {
            self.save_results()?;
        }
        files?;
        if self.report_written.is_none_or(|written| written.elapsed() > REPORT_INTERVAL) {
            self.write_report()?;
        }
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> Result<(), OutputError> {
        self.reserve = None;
        self.write_results()?;
        self.write_report()
    }

    fn write_case_files(&self, case: &CaseResult, records: &[Record]) -> Result<(), OutputError> {
        let evidence = evidence_path(&self.path, case);
        let json =
            serde_json::to_vec(&Evidence { format: FORMAT, records }).map_err(at(&evidence))?;
        write_whole(&evidence, json.as_slice())?;
        report::case_files(case, records).into_iter().try_for_each(|(name, contents)| {
            let path = self.path.join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all).map_err(at(&path))?;
            write_whole(&path, contents.as_slice())
        })
    }

    /// A failure stands even where the reserve has saved the results, since the disk is then full.
    fn save_results(&mut self) -> Result<(), OutputError> {
        let started = Instant::now();
        let written = self.write_results();
        if written.is_err() && self.reserve.take().is_some() {
            self.write_results()?;
        }
        self.next_saving = Instant::now() + started.elapsed() * SAVING_SHARE;
        written
    }

    fn write_results(&mut self) -> Result<(), OutputError> {
        let path = self.path.join(RESULTS);
        write_whole(
            &path,
            serde_json::to_vec_pretty(&self.results).map_err(at(&path))?.as_slice(),
        )?;
        self.saved = self.results.cases.len();
        write_whole(&self.path.join(JUNIT), report::junit(&self.results).as_bytes())
    }

    fn write_report(&mut self) -> Result<(), OutputError> {
        let [before, after] = self.sections.page_around(&self.results);
        self.report_written = Some(Instant::now());
        self.section_file.rewind().map_err(at(&self.path))?;
        let html = before.as_bytes().chain(&self.section_file).chain(after.as_bytes());
        write_whole(&self.path.join(REPORT), html)
    }
}

fn take_reserve(folder: &Path) -> io::Result<File> {
    let mut reserve = tempfile::tempfile_in(folder)?;
    io::copy(&mut io::repeat(b'.').take(RESERVE_BYTES), &mut reserve)?;
    reserve.sync_data().map(|()| reserve)
}

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    move |error| at(path)(format!("cannot write: {error}"))
}

/// Replaces `path` in one step, so that a crash leaves the old contents or the new.
fn write_whole(path: &Path, mut contents: impl Read) -> Result<(), OutputError> {
    let partial = path.with_file_name(".partial");
    let written = File::create(&partial)
        .and_then(|mut file| io::copy(&mut contents, &mut file).and_then(|_| file.sync_data()));
    written
        .and_then(|()| fs::rename(&partial, path))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
        .map_err(cannot_write(path))
}

/// Moves what an earlier run left to `earlier/N`, and touches nothing else.
fn set_earlier_run_aside(folder: &Path, planned: &[String]) -> io::Result<()> {
    // Those of Python files are known only from the plans.
    let mut ids = super::StoredRun::open(folder).map(|run| run.results.planned).unwrap_or_default();
    ids.extend(cases::ids().map(str::to_owned).chain(planned.iter().cloned()));
    let ours = |name: &str| {
        let of_case =
            |id: &str| name.strip_prefix(id).is_some_and(|rest| rest.starts_with(['.', '-']));
        let kind = [".pcapng", ".keys", ".log", ".evidence.json"]
            .iter()
            .chain(&RECORDING)
            .any(|end| name.ends_with(end));
        [RESULTS, JUNIT, REPORT].contains(&name) || (kind && ids.iter().any(|id| of_case(id)))
    };
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        names.extend(entry?.file_name().into_string().ok().filter(|name| ours(name)));
    }
    if names.is_empty() {
        return Ok(());
    }
    let mut candidates = (1..).map(|number: u64| folder.join("earlier").join(number.to_string()));
    let aside = candidates.find(|path| !path.exists()).unwrap_or_default();
    fs::create_dir_all(&aside)?;
    names.iter().try_for_each(|name| fs::rename(folder.join(name), aside.join(name)))
}
