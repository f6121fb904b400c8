//! Comparing a message with what is expected of it.

use std::fmt::Display;

use crate::results::Mismatch;
use crate::stop::{Outcome, Stop};

/// Compares the fields of one message, and reports all that differ.
#[must_use]
pub(crate) struct Fields {
    subject: &'static str,
    mismatches: Vec<Mismatch>,
}

impl Fields {
    pub(crate) fn of(subject: &'static str) -> Self {
        Self { subject, mismatches: Vec::new() }
    }

    pub(crate) fn equal<T: PartialEq + Display>(
        self,
        field: &str,
        expected: T,
        received: T,
    ) -> Self {
        self.is(field, expected, Some(received))
    }

    /// An optional field that must be there with this value.
    pub(crate) fn is<T: PartialEq + Display>(
        self,
        field: &str,
        expected: T,
        received: Option<T>,
    ) -> Self {
        self.holds(field, &expected, received.as_ref(), |received| *received == expected)
    }

    /// An optional field that must be there and satisfy `test`, which `expected` puts in words.
    pub(crate) fn holds<T: Display>(
        self,
        field: &str,
        expected: impl Display,
        received: Option<&T>,
        test: impl FnOnce(&T) -> bool,
    ) -> Self {
        match received {
            Some(value) if test(value) => self,
            Some(value) => self.differs(field, expected, value),
            None => self.differs(field, expected, "absent"),
        }
    }

    pub(crate) fn present<T>(self, field: &str, received: &Option<T>) -> Self {
        if received.is_some() { self } else { self.differs(field, "present", "absent") }
    }

    pub(crate) fn differs(
        mut self,
        field: &str,
        expected: impl Display,
        received: impl Display,
    ) -> Self {
        let (field, expected, received) =
            (field.to_owned(), expected.to_string(), received.to_string());
        self.mismatches.push(Mismatch { field, expected, received });
        self
    }

    pub(crate) fn verify(self) -> Outcome {
        if self.mismatches.is_empty() {
            return Ok(());
        }
        let describe =
            |m: &Mismatch| format!("{}: expected {}, received {}", m.field, m.expected, m.received);
        let details: Vec<String> = self.mismatches.iter().map(describe).collect();
        Err(Stop::Deviation {
            reason: format!("{}: {}", self.subject, details.join("; ")),
            mismatches: self.mismatches,
        })
    }
}
