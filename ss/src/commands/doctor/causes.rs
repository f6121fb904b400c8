//! The likely causes of a UE's stopping at each milestone, the likeliest first.

use super::findings::Finding;
use crate::cells::Cell;
use crate::world::{Milestone, World};

/// The error of the internal reference of a USRP or LimeSDR, roughly.
const INTERNAL_CLOCK_PPM: f64 = 2.0;

/// For a UE that has done all that was asked of it.
pub(crate) fn arrived(reached: Milestone) -> Finding {
    let text = match reached {
        Milestone::Paging => "the UE registers, gets a PDU session and answers paging",
        Milestone::PduSession => "the UE registers and gets a PDU session",
        _ => "the UE has registered",
    };
    Finding::ok("progress", text).with("reached", reached)
}

/// For a UE that went no further, with the `reason` of the procedure that stopped.
pub(crate) fn stopped(world: &World, reached: Milestone, reason: Option<&str>) -> Finding {
    let (what, causes) = explain(reached);
    // Before RRC is set up, the reason says no more than the milestone does.
    let text = match reason.filter(|_| reached >= Milestone::RrcSetup) {
        Some(reason) => format!("{what}: {reason}"),
        None => what.to_owned(),
    };
    let unfound = world.bench.cell(world.serving_cell(), |cell| cell_not_found(cell));
    let bench = unfound.ok().filter(|_| reached == Milestone::Nothing).unwrap_or_default();
    let finding = Finding::problem("progress", text).with("reached", reached);
    bench.iter().map(String::as_str).chain(causes.iter().copied()).fold(finding, Finding::advise)
}

fn cell_not_found(cell: &Cell) -> Vec<String> {
    let (band, plmn, hz) = (cell.config.band, cell.tai.plmn, cell.config.dl_center_hz() as f64);
    vec![
        format!("the UE must be on, in NR standalone mode, with band n{band} enabled"),
        format!(
            "an internal clock can be {:.1} kHz off here, which is more than some phones search: use an \
             external reference, or a lower band",
            hz * INTERNAL_CLOCK_PPM * 1e-9
        ),
        format!(
            "the UE may shun PLMN {plmn}, or have it on the USIM's forbidden list: select it by hand, \
             or reinsert the SIM"
        ),
    ]
}

fn explain(reached: Milestone) -> (&'static str, &'static [&'static str]) {
    match reached {
        Milestone::Nothing => (
            "no preamble was heard",
            &[
                "the downlink may be too weak or too strong: change `tx_gain_db` in steps of 10 dB",
                "a UE that lists the network is not being heard: check the RX cable, `rx_gain_db`, and \
                 `time_advance_samples` with `nrss doctor --cable`",
            ],
        ),
        Milestone::Preamble => (
            "the UE sends preambles, but no Msg3 arrives",
            &[
                "Msg3 may be clipped or too weak: change `rx_gain_db` in steps of 10 dB",
                "`time_advance_samples` may be wrong: measure it with `nrss doctor --cable`",
                "the UE may not get the random access response: raise `tx_gain_db`, and look for late bursts",
                "if preambles also come with the UE off, they are interference or our own downlink",
            ],
        ),
        Milestone::Msg3 => (
            "Msg3 arrives, but the UE does not complete RRCSetup",
            &[
                "a UE that refuses the configuration stays silent: try another band or bandwidth, and see \
                 docs/handset-configuration.md",
                "RRCSetup needs a better downlink than the broadcast does: raise `tx_gain_db`",
            ],
        ),
        Milestone::RrcSetup => (
            "a UE connects, but is not identified as the UE under test",
            &[
                "`imsi` and `mnc_digits` in the UE file must be those of the card",
                "a card that conceals its identity needs `suci_keys`, or USIM service 124 turned off",
            ],
        ),
        Milestone::Identity => (
            "the UE asks to register, but does not pass authentication",
            &[
                "`k`, `op` or `opc`, and `algorithm` in the UE file must be those of the card",
                "with the XOR algorithm, px_NAS_5GC_XRES_Length must be the card's too",
            ],
        ),
        Milestone::Authentication => (
            "the UE authenticates, but does not complete the NAS security mode procedure",
            &["it may refuse the algorithms: set px_NAS_5GC_CipheringAlgorithm and \
               px_NAS_5GC_IntegrityAlgorithm to nea2 and nia2"],
        ),
        Milestone::NasSecurity => (
            "NAS is secured, but the UE does not complete the RRC security mode procedure",
            &[
                "it may refuse the algorithms: try nea0 for px_NR_CipheringAlgorithm, with nia2 for \
               px_NR_IntegrityProtAlgorithm",
            ],
        ),
        Milestone::RrcSecurity => (
            "RRC is secured, but the UE does not give its capabilities",
            &[
                "this is the first ciphered RRC message: try nea0 for px_NR_CipheringAlgorithm",
                "it is also the longest on the uplink, so a poor SNR shows here first",
            ],
        ),
        Milestone::Capabilities => (
            "the UE does not complete the registration",
            &[
                "it may refuse REGISTRATION ACCEPT, which allows the slice with SST 1 only: let it use that slice",
            ],
        ),
        Milestone::Registration => (
            "the UE registers, but does not get its PDU sessions",
            &[
                "a phone needs mobile data and data roaming on, and an APN",
                "pc_noOf_PDUsSameConnection and pc_noOf_PDUsNewConnection must say what the UE does",
                "a UE that asks and then falls silent has refused the RRCReconfiguration with the bearers",
            ],
        ),
        Milestone::PduSession | Milestone::Paging => (
            "the UE registers, but does not answer paging",
            &[
                "it may have left the cell when released: make it NR only, and data centric",
                "for a UE that cannot be paged, add `no-paging` to `allow` in the UE file",
            ],
        ),
    }
}
