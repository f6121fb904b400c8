//! Scripts and services against the reference UE, and against UEs that are a list of answers.

mod acts;
mod blame;
mod claims;
mod delivery;
mod field_reports;
mod hostile;
mod races;
mod reference;
mod scripted;
