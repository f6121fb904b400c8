//! The file of `--known`: the failures that are expected, one to a line.

use std::path::Path;

use crate::results::CaseResult;
use crate::verdict::Verdict;
use crate::{cases, text};

/// What may stand between a case and its reason, in a note, a table or a flat TOML file.
const SEPARATORS: [char; 5] = [':', '=', ',', ';', '|'];

#[derive(Debug, Default)]
pub(crate) struct Known(Vec<Entry>);

#[derive(Debug, PartialEq)]
struct Entry {
    case: &'static str,
    /// A failure at any other step is news.
    step: Option<String>,
    reason: String,
}

impl Known {
    pub(crate) fn read(path: &Path) -> Result<Self, String> {
        let known = text::read(path).and_then(|text| Self::parse(&text));
        known.map_err(|problem| format!("known failures {}: {problem}", path.display()))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let entries = (1..).zip(text.lines()).filter_map(|(number, line)| {
            entry(line).map_err(|problem| format!("line {number}: {problem}")).transpose()
        });
        entries.collect::<Result<_, _>>().map(Self)
    }

    /// Why `result` was expected not to pass, if it was. An error is never the UE's, so never known.
    pub(super) fn reason(&self, result: &CaseResult) -> Option<String> {
        let covers = |entry: &&Entry| match (result.verdict, &entry.step, &result.step) {
            (Verdict::Error | Verdict::NotApplicable, ..) => false,
            (Verdict::Pass, ..) | (_, None, _) => true,
            (_, Some(known), step) => {
                step.as_ref().is_some_and(|step| step.eq_ignore_ascii_case(known))
            }
        };
        let mut entries = self.0.iter().filter(|entry| entry.case == result.id);
        entries.find(covers).map(|entry| entry.reason.clone())
    }
}

fn entry(line: &str) -> Result<Option<Entry>, String> {
    let (name, rest) = first_word(line);
    let is_heading = ["case", "id", "sep"].iter().any(|word| name.eq_ignore_ascii_case(word));
    if name.is_empty() || name.starts_with('#') || is_heading {
        return Ok(None);
    }
    let case = cases::ids().find(|id| id.eq_ignore_ascii_case(name.trim_end_matches('.')));
    let case = case.ok_or_else(|| {
        format!("{name:.40} is not a case; write lines such as `9.1.4.1 at step 33: the reason`")
    })?;
    let (step, reason) = ["at step", "step", "at"]
        .iter()
        .find_map(|words| step_after(words, rest))
        .map_or((None, rest), |(step, reason)| (Some(step.to_owned()), reason));
    let reason = reason.trim_matches(is_filler).trim_start_matches(['#', '-', ' ']);
    if reason.is_empty() {
        return Err(format!("{case} needs a reason after it"));
    }
    Ok(Some(Entry { case, step, reason: reason.to_owned() }))
}

/// The step that follows `words` at the start of `text`, and the rest.
fn step_after<'a>(words: &str, text: &'a str) -> Option<(&'a str, &'a str)> {
    let mut rest = text;
    for word in words.split(' ') {
        let (found, after) = first_word(rest);
        rest = found.eq_ignore_ascii_case(word).then_some(after)?;
    }
    let (step, rest) = first_word(rest);
    (step.starts_with(|c: char| c.is_ascii_digit()) || step == "preamble").then_some((step, rest))
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(is_filler);
    text.split_once(is_filler).unwrap_or((text, ""))
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || SEPARATORS.contains(&c) || "\"'“”‘’".contains(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_read_as_notes_tables_and_toml_write_it() {
        for (text, step) in [
            ("9.1.4.1 no NITZ", None),
            ("# ours\n\n  9.1.4.1:\u{A0}no NITZ  ", None),
            ("9.1.4.1  # no NITZ", None),
            ("9.1.4.1 - no NITZ", None),
            ("Case;Reason\n\"9.1.4.1\";\"no NITZ\";;\n;;", None),
            ("\"9.1.4.1\" = \"no NITZ\"", None),
            ("9.1.4.1 at step 5-11: no NITZ", Some("5-11")),
            ("9.1.4.1\tStep 14\tno NITZ", Some("14")),
        ] {
            let (step, reason) = (step.map(str::to_owned), "no NITZ".to_owned());
            assert_eq!(Known::parse(text).unwrap().0, [Entry { case: "9.1.4.1", step, reason }]);
        }
    }

    #[test]
    fn a_line_without_a_case_or_a_reason_is_refused() {
        assert!(
            Known::parse("\n9.1.4 all").unwrap_err().starts_with("line 2: 9.1.4 is not a case")
        );
        assert!(Known::parse("9.1.4.1 at step 2").unwrap_err().contains("needs a reason"));
    }

    #[test]
    fn an_error_or_a_failure_at_another_step_is_not_known() {
        let known = Known::parse("9.1.4.1 at step 14: no NITZ").unwrap();
        let is_known = |verdict, step: &str| {
            let (id, step) = ("9.1.4.1".to_owned(), Some(step.to_owned()));
            known.reason(&CaseResult { id, verdict, step, ..Default::default() }).is_some()
        };
        assert!(is_known(Verdict::Fail, "14") && is_known(Verdict::Inconclusive, "14"));
        assert!(!is_known(Verdict::Fail, "2") && !is_known(Verdict::Error, "14"));
    }
}
