//! What one end builds, the other reads.

use std::time::Duration;

use nrss_phy::{CellPlan, DedicatedConfig};
use nrss_rrc::*;

use crate::samples;

#[test]
fn messages_are_read_back() {
    for message in samples::ul_ccch() {
        let bytes = message.encode().unwrap();
        assert_eq!((bytes.len(), UlCcch::decode(&bytes)), (6, Ok(message)));
    }
    let bytes = samples::RESUME_REQUEST1.encode().unwrap();
    assert_eq!((bytes.len(), UlCcch::decode_ccch1(&bytes)), (8, Ok(samples::RESUME_REQUEST1)));
    for message in samples::ul_dcch() {
        assert_eq!(UlDcch::decode(&message.encode().unwrap()), Ok(message));
    }
    for message in samples::dl_ccch() {
        assert_eq!(DlCcch::decode(&message.encode().unwrap()), Ok(message));
    }
    for message in samples::dl_dcch() {
        assert_eq!(DlDcch::decode(&message.encode().unwrap()), Ok(message));
    }
    assert_eq!(Paging::decode(&samples::paging().encode().unwrap()), Ok(samples::paging()));
}

#[test]
fn descriptions_have_the_names_of_the_messages() {
    for (channel, name, bytes) in samples::encoded() {
        let (described, fields) = describe(channel, &bytes).unwrap();
        assert_eq!(described, name);
        assert!(fields.is_object() && fields.get("criticalExtensions").is_none(), "{fields}");
    }
}

#[test]
fn a_ue_learns_the_whole_cell_from_its_broadcasts() {
    for cell in samples::cells() {
        let other = samples::other_si(&cell);
        let system = SystemInformation::new(&cell, &samples::info(), &other).unwrap();
        let sib1 = Sib1::decode(system.sib1()).unwrap();
        assert_eq!(sib1.info, samples::info());
        assert_eq!(sib1.si_periods_frames, [32, 64, 64]);
        let heard = sib1.cell_config(cell.pci, cell.ssb.frequency_hz, cell.ssb.index, &cell.mib(0));
        assert_eq!(heard.as_ref(), Ok(&cell));
        let mut gathered = OtherSi::default();
        system.messages().iter().for_each(|message| gathered.read(&message.bytes).unwrap());
        assert_eq!(gathered, other);
    }
}

/// The ASN.1 of srsRAN 4G read from these octets the members that are meant, and packed them again.
#[test]
fn sib2_to_sib4_are_those_that_srsran_reads() {
    let cell = CellPlan::new(78, 628_500, 20, 1).derive().unwrap();
    let mut other = OtherSi::nr4(vec![Carrier { band: 78, ssb_arfcn: 629_952, ssb_scs_khz: 30 }]);
    other.sib3 = Some(vec![1, 1007]);
    let system = SystemInformation::new(&cell, &samples::info(), &other).unwrap();
    let sent: Vec<_> =
        system.messages().iter().map(|message| hex::encode(&message.bytes)).collect();
    assert_eq!(
        sent,
        ["0000a0780010043fe100c0", "000504001787def0", "00080a808133980213410099e04180"]
    );
}

#[test]
fn a_ue_learns_its_whole_configuration_from_the_setup() {
    let timers =
        RlfTimers { t310: Duration::from_secs(6), n310: 20, t311: Duration::from_secs(3), n311: 5 };
    for cell in samples::cells() {
        for ue in 0..DedicatedConfig::MAX_UES {
            let dedicated = DedicatedConfig::derive(&cell, ue);
            assert_eq!(CellGroup::new(&cell, &dedicated).unwrap().rlf_timers(), None);
            let group = CellGroup::with_timers(&cell, &dedicated, &timers).unwrap();
            assert_eq!((group.dedicated(&cell), group.rlf_timers()), (Ok(dedicated), Some(timers)));
        }
    }
}

#[test]
fn the_short_tmsi_splits_as_ts_38_331_says() {
    let tmsi = STmsi::new(0b10_0000_0011, 0b10_0001, 0x8000_0001);
    assert_eq!(tmsi, STmsi(0x80E1_8000_0001));
    assert_eq!((tmsi.part2(), tmsi.part1()), (0b1_0000_0001, 0x61_8000_0001));
    assert_eq!(u64::from(tmsi.part2()) << 39 | tmsi.part1(), tmsi.0);
}

#[test]
fn values_that_rrc_cannot_carry_are_errors() {
    let too_long = InitialIdentity::Random(1 << 39);
    assert!(
        UlCcch::SetupRequest { identity: too_long, cause: EstablishmentCause::MoData }
            .encode()
            .is_err()
    );
    assert!(DlDcch::Release { transaction: 4 }.encode().is_err());
    let algorithms = Algorithms { ciphering: 4, integrity: 2 };
    let error = DlDcch::SecurityModeCommand { transaction: 0, algorithms }.encode().unwrap_err();
    assert_eq!(error.to_string(), "RRC cannot signal 4 as cipheringAlgorithm");
    let mut info = samples::info();
    info.tac = Some(1 << 24);
    assert!(SystemInformation::new(&samples::cells()[0], &info, &OtherSi::default()).is_err());
}

#[test]
fn a_truncated_message_names_the_member_that_is_cut() {
    let bytes = UlDcch::InformationTransfer { nas: vec![0; 9] }.encode().unwrap();
    let error = UlDcch::decode(&bytes[..5]).unwrap_err().to_string();
    assert!(error.contains("dedicated") && error.ends_with("the bytes end too soon"), "{error}");
}
