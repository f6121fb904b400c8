//! End-to-end tests: each runs the `nrss` binary as a user would.

mod api;
mod bench;
mod browser;
mod bundle;
mod campaign;
mod capture;
mod cases;
#[cfg(feature = "soapy")]
mod channels;
mod control;
mod data;
mod decode;
mod doctor;
#[cfg(feature = "soapy")]
mod doctor_radio;
mod encode;
mod harness;
mod ims;
mod isolated;
mod limits;
mod manual;
mod nightly;
mod panel;
mod peers;
mod phone;
mod phy;
mod radio_plan;
#[cfg(feature = "soapy")]
mod real_radio;
mod recording;
mod released;
mod report;
#[cfg(feature = "soapy")]
mod safety;
mod scan;
mod settings;
mod verdicts;
#[cfg(feature = "soapy")]
mod virtual_bench;
#[cfg(not(feature = "soapy"))]
mod without_soapy;
mod wlan;
