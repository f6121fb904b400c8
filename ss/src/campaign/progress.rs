//! The line that says how far a campaign has come.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::Tally;
use crate::cases::Case;
use crate::config::Settings;
use crate::results::CaseResult;
use crate::script::Onlooker;
use crate::terminal;

/// It is told what the terminal is, as it happens.
pub(crate) trait Audience: Onlooker {
    fn begin(&self, standing: &Standing);

    /// `tally` has this case too.
    fn conclude(&self, case: &CaseResult, tally: &Tally);
}

#[derive(Serialize)]
pub(crate) struct Standing {
    begun: u64,
    total: u64,
    estimate: String,
}

/// Estimates the time left from the cases' nominal lengths and the pace so far.
pub(super) struct Progress {
    started: Instant,
    begun: u64,
    total: u64,
    /// These take no time.
    not_applicable: Vec<&'static str>,
    nominal_done: u64,
    nominal_total: u64,
}

impl Progress {
    pub(super) fn new(cases: &[&Case], settings: &Settings, repeat: u32) -> Self {
        let (applicable, others): (Vec<&Case>, _) =
            cases.iter().partition(|case| case.obstacle(settings).is_none());
        let nominal: u64 = applicable.iter().map(|case| u64::from(case.air_seconds)).sum();
        Self {
            started: Instant::now(),
            begun: 0,
            total: cases.len() as u64 * u64::from(repeat),
            not_applicable: others.iter().map(|case| case.id).collect(),
            nominal_done: 0,
            nominal_total: nominal * u64::from(repeat),
        }
    }

    pub(super) fn announce(&mut self, case: &Case, audience: Option<&dyn Audience>) {
        let nominal_left = self.nominal_total - self.nominal_done;
        let shown = |seconds| humantime::format_duration(Duration::from_secs(seconds));
        let estimate = if self.nominal_done > 0 {
            let pace = self.started.elapsed().as_secs_f64() / self.nominal_done as f64;
            format!("about {} left", shown((nominal_left as f64 * pace).ceil() as u64))
        } else {
            format!("about {} of air time ahead", shown(nominal_left))
        };
        self.begun += 1;
        if !self.not_applicable.contains(&case.id) {
            self.nominal_done += u64::from(case.air_seconds);
        }
        terminal::progress(&format!(
            "[{}/{}] {}  {}  ({estimate})",
            self.begun, self.total, case.id, case.title
        ));
        let standing = Standing { begun: self.begun, total: self.total, estimate };
        audience.into_iter().for_each(|audience| audience.begin(&standing));
    }
}
