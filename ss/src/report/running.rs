//! The evidence of a network that runs for days. It is written as it comes, and can be read meanwhile.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crossbeam_channel::Sender;

use super::{keys, log, pcapng};
use crate::evidence::Record;
use crate::results::FORMAT;

const MAX_WAITING_BATCHES: usize = 256;
const END_OF_RECORDS: &[u8] = b"]}";

/// The files are written on a thread of their own.
pub(crate) struct RunningEvidence {
    batches: Sender<Vec<Record>>,
    writer: JoinHandle<Result<(), String>>,
}

impl RunningEvidence {
    /// Its files are `cell.*`, or beside those of an earlier run `cell-2.*` and so on.
    pub(crate) fn create(folder: &Path) -> Result<Self, String> {
        let place = folder.display().to_string();
        let problem = move |error: io::Error| format!("cannot write to {place}: {error}");
        let mut files = Files::create(folder).map_err(&problem)?;
        let (batches, unwritten) = crossbeam_channel::bounded::<Vec<Record>>(MAX_WAITING_BATCHES);
        let write = move || unwritten.iter().try_for_each(|it| files.append(&it)).map_err(problem);
        Ok(Self { batches, writer: thread::spawn(write) })
    }

    /// Fails if the disk has failed, or is too slow for a link that cannot wait.
    pub(crate) fn add(&self, records: Vec<Record>, may_wait: bool) -> Result<(), String> {
        let patience = if may_wait { Duration::from_secs(60) } else { Duration::ZERO };
        let is_taken = records.is_empty() || self.batches.send_timeout(records, patience).is_ok();
        is_taken.then_some(()).ok_or_else(|| "the evidence cannot be written".to_owned())
    }

    pub(crate) fn finish(self) -> Result<(), String> {
        drop(self.batches);
        self.writer.join().unwrap_or_else(|_| Err("the evidence is incomplete".to_owned()))
    }
}

struct Files {
    capture: File,
    log: File,
    evidence: File,
    keys: PathBuf,
    start: Duration,
    has_records: bool,
}

impl Files {
    fn create(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let mut stem = folder.join("cell");
        let mut number = 1_u64;
        let mut capture = loop {
            match File::create_new(stem.with_extension("pcapng")) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                created => break created?,
            }
            stem = folder.join(format!("cell-{number}"));
        };
        capture.write_all(&pcapng::header("nrss cell"))?;
        let mut evidence = File::create(stem.with_extension("evidence.json"))?;
        write!(evidence, r#"{{"format":{FORMAT},"records":[]}}"#)?;
        Ok(Self {
            capture,
            log: File::create(stem.with_extension("log"))?,
            evidence,
            keys: stem.with_extension("keys"),
            start: SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default(),
            has_records: false,
        })
    }

    fn append(&mut self, records: &[Record]) -> io::Result<()> {
        self.capture.write_all(&pcapng::packets(records, self.start))?;
        self.log.write_all((log::lines(records).join("\n") + "\n").as_bytes())?;
        let mut json = Vec::new();
        for record in records {
            json.extend(std::mem::replace(&mut self.has_records, true).then_some(b','));
            serde_json::to_writer(&mut json, record)?;
        }
        self.evidence.seek(SeekFrom::End(-(END_OF_RECORDS.len() as i64)))?;
        self.evidence.write_all(&[&json, END_OF_RECORDS].concat())?;
        for (name, text) in keys::files(records) {
            fs::create_dir_all(&self.keys)?;
            let mut file = File::options().append(true).create(true).open(self.keys.join(name))?;
            if name != "preferences" || file.metadata()?.len() == 0 {
                file.write_all(text.as_bytes())?;
            }
        }
        Ok(())
    }
}
