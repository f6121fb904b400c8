//! What a client's case says about itself.

use std::time::Duration;

use super::params::{choices, field};
use super::refusal::Reply;
use crate::cells::{Layout, Level, NgcCell, SiCombination};
use crate::data::{Members, names};
use crate::script::{Case, Control, Follows, Need, Purpose, Script, state};

pub(super) const USUAL_PATIENCE: Duration = Duration::from_secs(20);
const MAX_ID_BYTES: usize = 64;
const MEMBERS: [&str; 14] = [
    "id",
    "title",
    "purposes",
    "start",
    "cells",
    "together",
    "wlan",
    "system_information",
    "weakest_cell",
    "needs",
    "controls",
    "guard_seconds",
    "patience",
    "parts",
];

/// The state that the preamble leaves the UE in.
#[derive(Debug, Clone, Copy)]
enum Start {
    Off,
    OffAfterRegistration,
    Idle,
    Connected,
    ConnectedInTestMode,
}

/// A script beside the body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Restore,
    Cleanup,
}

choices! {
    Start = [Start::Off, Start::OffAfterRegistration, Start::Idle, Start::Connected, Start::ConnectedInTestMode];
    Part = [Part::Restore, Part::Cleanup];
}

/// It lasts as long as the process, as a built-in case does.
pub(super) struct Declaration {
    pub(super) id: &'static str,
    title: &'static str,
    pub(super) purposes: &'static [Purpose],
    /// Whether the title stands for the one purpose.
    pub(super) has_implied_purpose: bool,
    start: Start,
    layout: Layout,
    weakest_cell: Level,
    needs: &'static [Need],
    controls: &'static [Control],
    guard_seconds: u32,
    pub(super) patience: Duration,
    pub(super) parts: Vec<Part>,
}

impl Declaration {
    pub(super) fn read_all(params: &Members) -> Reply<Vec<Self>> {
        let named = |case: &Members| {
            let id = case.get("id").cloned().unwrap_or_default();
            Self::read(case).map_err(|refusal| format!("case {id}: {}", refusal.reason()).into())
        };
        field::<Vec<Members>>(params, "cases")?.iter().map(named).collect()
    }

    fn read(case: &Members) -> Reply<Self> {
        for key in case.keys() {
            names::find_exact("member", key, &MEMBERS)?;
        }
        let (id, title): (String, String) = (field(case, "id")?, field(case, "title")?);
        // It names the files of the evidence.
        let is_plain = id.chars().all(|it| it.is_ascii_alphanumeric() || "._-".contains(it));
        if !is_plain
            || id.len() > MAX_ID_BYTES
            || !id.starts_with(|it: char| it.is_ascii_alphanumeric())
        {
            return Err(
                "an id is up to 64 letters, digits and `._-`, and begins with a letter or a digit"
                    .into(),
            );
        }
        let title: &str = title.leak();
        let mut purposes =
            list::<Members>(case, "purposes")?.iter().map(purpose).collect::<Reply<Vec<_>>>()?;
        let has_implied_purpose = purposes.is_empty();
        if has_implied_purpose {
            purposes.push(Purpose { text: title, checks: &[], faults: &[] });
        }
        Ok(Self {
            id: id.leak(),
            title,
            purposes: purposes.leak(),
            has_implied_purpose,
            start: or(case, "start", Start::Off)?,
            layout: layout(case)?,
            weakest_cell: or(case, "weakest_cell", Level::Serving)?,
            needs: list(case, "needs")?.leak(),
            controls: list(case, "controls")?.leak(),
            guard_seconds: or(case, "guard_seconds", Case::USUAL.guard_seconds)?,
            patience: or(case, "patience", USUAL_PATIENCE)?,
            parts: list(case, "parts")?,
        })
    }

    pub(super) fn case(&self, body: &'static dyn Script) -> Case {
        Case {
            id: self.id,
            title: self.title,
            follows: Follows::OwnScript,
            purposes: self.purposes,
            layout: self.layout,
            weakest_cell: self.weakest_cell,
            needs: self.needs,
            control: self.controls,
            guard_seconds: self.guard_seconds,
            preamble: match self.start {
                Start::Off => &state::off,
                Start::OffAfterRegistration if self.layout.is_wlan() => {
                    &state::off_after_wlan_registration
                }
                Start::OffAfterRegistration => &state::off_after_registration,
                Start::Idle => &state::idle,
                Start::Connected => &state::connected,
                Start::ConnectedInTestMode => &state::connected_in_test_mode,
            },
            body,
            ..Case::USUAL
        }
    }
}

fn or<T: super::params::Param>(case: &Members, name: &str, usual: T) -> Reply<T> {
    Ok(field::<Option<T>>(case, name)?.unwrap_or(usual))
}

fn list<T: super::params::Param>(case: &Members, name: &str) -> Reply<Vec<T>> {
    or(case, name, Vec::new())
}

fn purpose(purpose: &Members) -> Reply<Purpose> {
    let checks = list::<String>(purpose, "checks")?.into_iter().map(|step| &*step.leak());
    let text = field::<String>(purpose, "text")?.leak();
    Ok(Purpose { text, checks: checks.collect::<Vec<&str>>().leak(), faults: &[] })
}

fn layout(case: &Members) -> Reply<Layout> {
    if or(case, "wlan", false)? {
        return Ok(Layout::WLAN);
    }
    let cells = or(case, "cells", vec![NgcCell::A])?;
    if cells.is_empty() || (1..cells.len()).any(|index| cells[..index].contains(&cells[index])) {
        return Err("`cells` must name one or more cells, each once".into());
    }
    let layout = Layout::of(cells.leak()).with(or(case, "system_information", SiCombination::Nr1)?);
    Ok(if or(case, "together", false)? { layout.together() } else { layout })
}
