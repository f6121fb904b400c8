//! Scripts and services against the reference UE, and against UEs that are a list of answers.

mod acts;
mod blame;
mod claims;
mod data;
mod delivery;
mod field_reports;
mod hostile;
mod ims;
mod phone;
mod power;
mod races;
mod reference;
mod scripted;
mod sms;
