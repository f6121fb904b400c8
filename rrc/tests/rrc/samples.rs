//! Cells and messages of every kind, for the other modules to check.

use nrss_identity::{Plmn, Tai};
use nrss_phy::{CellConfig, CellPlan, DedicatedConfig};
use nrss_rrc::*;

/// A cell in each duplex mode, at the narrowest and the widest bandwidth and between.
pub(crate) fn cells() -> Vec<CellConfig> {
    let plans = [
        (78, 627_340, 20),
        (78, 640_000, 40),
        (3, 368_500, 10),
        (66, 430_000, 5),
        (41, 520_000, 10),
    ];
    let cell = |(band, arfcn, mhz)| {
        let arfcn = CellPlan::nearest_arfcn(band, arfcn, mhz).unwrap();
        CellPlan::new(band, arfcn, mhz, 500).derive().unwrap()
    };
    plans.map(cell).into()
}

pub(crate) fn info() -> CellInfo {
    let mut info = CellInfo::new(Tai { plmn: Plmn::TEST, tac: 0xABCDEF }, 0xF_1234_5678);
    info.plmns.push("002101".parse().unwrap());
    info
}

pub(crate) fn other_si(cell: &CellConfig) -> OtherSi {
    let mut other = OtherSi::nr4(vec![Carrier::of(cell)]);
    other.sib3 = Some(vec![1, 1007]);
    other
}

pub(crate) fn ul_ccch() -> Vec<UlCcch> {
    vec![
        UlCcch::SetupRequest {
            identity: InitialIdentity::Random(0x7F_0000_0001),
            cause: EstablishmentCause::MoSignalling,
        },
        UlCcch::SetupRequest {
            identity: InitialIdentity::STmsiPart1(5),
            cause: EstablishmentCause::McsPriorityAccess,
        },
        UlCcch::ReestablishmentRequest {
            c_rnti: 0x4601,
            pci: 1007,
            short_mac_i: 0xBEEF,
            cause: ReestablishmentCause::OtherFailure,
        },
        UlCcch::ResumeRequest { i_rnti: 0xFF_FFFE, mac_i: 1 },
        UlCcch::SystemInfoRequest,
    ]
}

pub(crate) const RESUME_REQUEST1: UlCcch =
    UlCcch::ResumeRequest1 { i_rnti: 0xFF_0000_0001, mac_i: 2 };

pub(crate) fn ul_dcch() -> Vec<UlDcch> {
    let complete = |identity| UlDcch::SetupComplete {
        transaction: 3,
        selected_plmn: 12,
        identity,
        nas: vec![0x7E; 200],
    };
    let cell = CellMeasurement::new(1007, -88.0, -11.0, 25.5);
    vec![
        complete(None),
        complete(Some(SetupIdentity::STmsi(STmsi(0xFFFF_0000_0001)))),
        complete(Some(SetupIdentity::STmsiPart2(0x101))),
        UlDcch::InformationTransfer { nas: vec![0x7E, 0, 0x43] },
        UlDcch::SecurityModeComplete { transaction: 1 },
        UlDcch::SecurityModeFailure { transaction: 2 },
        UlDcch::CapabilityInformation {
            transaction: 0,
            nr: Some(nr_capability(&[3, 78]).unwrap()),
        },
        UlDcch::CapabilityInformation { transaction: 0, nr: None },
        UlDcch::ReconfigurationComplete { transaction: 3 },
        UlDcch::ReestablishmentComplete { transaction: 1 },
        UlDcch::MeasurementReport(MeasurementReport::new(1, cell, vec![])),
        UlDcch::MeasurementReport(MeasurementReport::new(8, cell, vec![cell; 8])),
    ]
}

pub(crate) fn dl_ccch() -> Vec<DlCcch> {
    let groups = cells().into_iter().flat_map(|cell| {
        let dedicated = DedicatedConfig::derive(&cell, 3);
        let with_timers = CellGroup::with_timers(&cell, &dedicated, &RlfTimers::default());
        [CellGroup::new(&cell, &dedicated).unwrap(), with_timers.unwrap()]
    });
    let setups = groups
        .chain([CellGroup::signalling_only()])
        .map(|cell_group| DlCcch::Setup { transaction: 1, cell_group });
    setups.chain([None, Some(16)].map(|wait_seconds| DlCcch::Reject { wait_seconds })).collect()
}

pub(crate) fn dl_dcch() -> Vec<DlDcch> {
    let mut bearers = Reconfiguration::new(2);
    bearers.add_srb2 = true;
    bearers.add_drbs = vec![Drb::new(1, 5, 1), Drb::new(2, 14, 5)];
    bearers.release_drbs = vec![3];
    let mut nas = Reconfiguration::new(0);
    nas.nas = vec![vec![0x7E, 0, 0x42], vec![1; 300]];
    let handovers = cells().into_iter().map(|cell| {
        let dedicated = DedicatedConfig::derive(&cell, 3);
        DlDcch::Handover(Handover::new(1, &cell, &dedicated, 0x4603, vec![1, 2]).unwrap())
    });
    let others: Vec<_> = cells().iter().map(Carrier::of).collect();
    let plans = [(&cells()[0], &others[..]), (&cells()[2], &[])]
        .map(|(cell, others)| Measurement::Start(MeasurementPlan::new(cell, others).unwrap()));
    let measurements = plans.into_iter().chain([Measurement::Stop]).map(|measurement| {
        let mut changes = Reconfiguration::new(1);
        changes.measurement = Some(measurement);
        DlDcch::Reconfiguration(changes)
    });
    [
        DlDcch::InformationTransfer { transaction: 0, nas: vec![0x7E; 20_000] },
        DlDcch::SecurityModeCommand {
            transaction: 1,
            algorithms: Algorithms { ciphering: 3, integrity: 1 },
        },
        DlDcch::CapabilityEnquiry { transaction: 2, bands: vec![] },
        DlDcch::CapabilityEnquiry { transaction: 2, bands: vec![78, 3] },
        DlDcch::Reconfiguration(bearers),
        DlDcch::Reconfiguration(nas),
        DlDcch::Release { transaction: 3 },
    ]
    .into_iter()
    .chain(handovers)
    .chain(measurements)
    .collect()
}

pub(crate) fn paging() -> Paging {
    Paging::new(STmsi::new(0x3FF, 1, 0x1234_5678))
}

/// Every kind of message that nrss sends, encoded, with its name.
pub(crate) fn encoded() -> Vec<(Channel, &'static str, Vec<u8>)> {
    let mut all = vec![
        (Channel::Pcch, "Paging", paging().encode().unwrap()),
        (Channel::UlCcch1, RESUME_REQUEST1.name(), RESUME_REQUEST1.encode().unwrap()),
    ];
    all.extend(ul_ccch().iter().map(|m| (UlCcch::CHANNEL, m.name(), m.encode().unwrap())));
    all.extend(ul_dcch().iter().map(|m| (UlDcch::CHANNEL, m.name(), m.encode().unwrap())));
    all.extend(dl_ccch().iter().map(|m| (DlCcch::CHANNEL, m.name(), m.encode().unwrap())));
    all.extend(dl_dcch().iter().map(|m| (DlDcch::CHANNEL, m.name(), m.encode().unwrap())));
    for cell in cells() {
        let system = SystemInformation::new(&cell, &info(), &other_si(&cell)).unwrap();
        all.push((Channel::BcchBch, "MIB", system.mib(1023).to_vec()));
        all.push((Channel::BcchDlSch, "SIB1", system.sib1().to_vec()));
        let messages = system.messages().iter();
        all.extend(
            messages
                .map(|message| (Channel::BcchDlSch, "SystemInformation", message.bytes.clone())),
        );
    }
    all
}
