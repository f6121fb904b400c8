//! What the UE and the cells tell of the radio link.

use nrss_l2::gnb::{self, Health};
use nrss_l2::mac::PowerHeadroom;
use nrss_nas::{Access, End, Key, KeySetId, SecurityContext};
use nrss_rrc::{
    Algorithms, Carrier, CellGroup, DlCcch, DlDcch, Measurement, MeasurementPlan,
    MeasurementReport, Reconfiguration, UlDcch,
};

use super::*;
use crate::cells::NgcCell;

/// Cell A serves, Cell B shares its carrier, and Cell G is on another.
const LEVELS_DB: [f32; 3] = [0.0, -6.0, -11.0];

struct Bench {
    link: Box<dyn Link>,
    cells: Vec<Cell>,
}

fn context(end: End) -> SecurityContext {
    let aes = nrss_nas::Algorithms { ciphering: 2, integrity: 2 };
    SecurityContext::new(end, KeySetId(0), Key([1; 32]), aes).unwrap()
}

impl Bench {
    /// The UE starts with keys, which saves authenticating it.
    fn new(settings: &Settings) -> Self {
        let layout = Layout::of(&[NgcCell::A, NgcCell::B, NgcCell::G]).together();
        let cells = cells::place(&layout, &settings.profile, Plmn::TEST).unwrap();
        let imsi = settings.subscription.usim.imsi.to_string();
        let memory = serde_json::json!({"format": 1, "imsi": imsi, "context": context(End::Ue)});
        let leftovers = Leftovers { ue_memory: Some(memory.to_string()), device: None };
        let mut link =
            open(LinkSetup { wlan: false, leftovers, ..setup(settings, &cells) }).unwrap();
        link.send(Command::SetLevel { cell: 0, level_db: Some(0.0) }).unwrap();
        link.take_at_pipe().unwrap().to_ue.send(b"AT+CFUN=1\r".to_vec()).unwrap();
        Self { link, cells }
    }

    fn next_message(&mut self) -> UlDcch {
        let event = wait_for(&mut *self.link, |event| matches!(event, Event::Dcch { .. }));
        let Event::Dcch { message, .. } = event else { unreachable!() };
        UlDcch::decode(&message).unwrap()
    }

    fn connect(&mut self) -> ConnectionId {
        let event = wait_for(&mut *self.link, |event| matches!(event, Event::Ccch { .. }));
        let Event::Ccch { connection, .. } = event else { unreachable!() };
        let cell = &self.cells[0].config;
        let cell_group =
            CellGroup::new(cell, &gnb::dedicated_config(cell, connection.rnti)).unwrap();
        let message = DlCcch::Setup { transaction: 0, cell_group }.encode().unwrap();
        self.link.send(Command::Setup { connection, message }).unwrap();
        let UlDcch::SetupComplete { nas, .. } = self.next_message() else { panic!() };
        let mut context = context(End::Network);
        context.unprotect(Access::ThreeGpp, &nas).unwrap();
        let k_gnb = context.access_key(Access::ThreeGpp).0;
        let algorithms = Algorithms { ciphering: 2, integrity: 2 };
        let message = DlDcch::SecurityModeCommand { transaction: 1, algorithms }.encode().unwrap();
        self.link.send(Command::SecurityMode { connection, message, algorithms, k_gnb }).unwrap();
        assert_eq!(self.next_message().name(), "SecurityModeComplete");
        connection
    }

    fn configure(&mut self, connection: ConnectionId, measurement: Measurement) {
        let mut changes = Reconfiguration::new(2);
        changes.measurement = Some(measurement);
        let message = DlDcch::Reconfiguration(changes).encode().unwrap();
        self.link.send(Command::Dcch { connection, srb: 1, message }).unwrap();
        while self.next_message().name() != "RRCReconfigurationComplete" {}
    }

    fn start_measuring(&mut self) -> (ConnectionId, MeasurementPlan) {
        let connection = self.connect();
        for (cell, level_db) in LEVELS_DB.map(Some).into_iter().enumerate() {
            self.link.send(Command::SetLevel { cell, level_db }).unwrap();
        }
        let carriers: Vec<_> = self.cells.iter().map(|cell| Carrier::of(&cell.config)).collect();
        let plan = MeasurementPlan::new(&self.cells[0].config, &carriers).unwrap();
        self.configure(connection, Measurement::Start(plan.clone()));
        (connection, plan)
    }

    fn listen(&mut self, milliseconds: u64) -> Vec<Event> {
        let deadline = self.link.now() + Duration::from_millis(milliseconds);
        std::iter::from_fn(|| self.link.next_event(deadline).unwrap()).collect()
    }
}

fn reports(events: &[Event]) -> Vec<MeasurementReport> {
    let messages = events.iter().filter_map(|event| match event {
        Event::Dcch { message, .. } => UlDcch::decode(message).ok(),
        _ => None,
    });
    let report =
        |message| if let UlDcch::MeasurementReport(it) = message { Some(it) } else { None };
    messages.filter_map(report).collect()
}

fn headrooms(events: &[Event]) -> Vec<PowerHeadroom> {
    let report = |event: &Event| match event {
        Event::PowerHeadroom(report) => Some(*report),
        _ => None,
    };
    events.iter().filter_map(report).collect()
}

fn total(events: &[Event], count: impl Fn(&Health) -> u32) -> u32 {
    let counted = |event: &Event| if let Event::Health(health) = event { count(health) } else { 0 };
    events.iter().map(counted).sum()
}

#[track_caller]
fn assert_near(measured: Option<f32>, expected: f32) {
    assert!(measured.is_some_and(|value| (value - expected).abs() <= 2.0), "{measured:?}");
}

#[test]
fn the_ue_reports_each_cell_at_its_level_until_it_is_told_to_stop() {
    for profile in ["direct", "loopback", "loopback-n3"] {
        let mut settings = settings(profile);
        settings.profile.radio.air.snr_db = 20.0;
        let mut bench = Bench::new(&settings);
        let (connection, plan) = bench.start_measuring();
        let events = bench.listen(1100);
        let reports = reports(&events);
        assert_eq!(reports.len(), 4, "{profile}: {reports:?}");
        for (report, neighbour) in reports[2..].iter().zip([1, 2]) {
            let cell = &bench.cells[neighbour].config;
            assert_eq!(plan.carrier_of(report), Some(Carrier::of(cell)));
            assert_near(report.serving.rsrp_dbm(), SERVING_DBM);
            let [heard] = report.neighbours[..] else { panic!("{profile}: {report:?}") };
            assert_eq!(heard.pci, Some(cell.pci));
            assert_near(heard.rsrp_dbm(), SERVING_DBM + LEVELS_DB[neighbour]);
        }
        if profile != "direct" {
            assert_near(reports[3].neighbours[0].sinr_db(), 9.0);
            let headrooms = headrooms(&events);
            assert!(headrooms.len() >= 2, "{headrooms:?}");
            assert!(headrooms.iter().all(|it| it.max_power_dbm == 10 && it.headroom_db < 15));
        }
        bench.configure(connection, Measurement::Stop);
        let events = bench.listen(600);
        assert_eq!((self::reports(&events), headrooms(&events)), (vec![], vec![]));
    }
}

#[test]
fn a_ue_may_accept_the_plan_and_never_report() {
    let mut settings = settings("direct");
    settings.ue.reference.no_measurement_reports = true;
    let mut bench = Bench::new(&settings);
    bench.start_measuring();
    assert_eq!(reports(&bench.listen(5000)), []);
}

#[test]
fn lost_blocks_show_in_the_health_of_both_directions() {
    for block_loss in [0.0, 0.3] {
        let mut settings = settings("loopback-n3");
        settings.profile.radio.air.block_loss = block_loss;
        let mut bench = Bench::new(&settings);
        let connection = bench.connect();
        let enquiry = DlDcch::CapabilityEnquiry { transaction: 0, bands: vec![] }.encode().unwrap();
        let mut events = Vec::new();
        for _ in 0..10 {
            bench
                .link
                .send(Command::Dcch { connection, srb: 1, message: enquiry.clone() })
                .unwrap();
            events.extend(bench.listen(50));
        }
        assert!(total(&events, |it| it.downlink.decoded.min(it.uplink.decoded)) >= 5);
        assert!(total(&events, |it| it.cqi.unwrap_or(0).into()) > 0);
        let lost = [total(&events, |it| it.downlink.failed), total(&events, |it| it.uplink.silent)];
        assert_eq!(lost.map(|count| count > 0), [block_loss > 0.0; 2]);

        bench.link.stop_hearing(connection);
        bench.link.send(Command::Dcch { connection, srb: 1, message: enquiry }).unwrap();
        wait_for(&mut *bench.link, |event| matches!(event, Event::Retransmissions(_)));
    }
}

#[test]
fn a_msg3_that_never_comes_is_counted() {
    let mut settings = settings("loopback-n3");
    settings.ue.reference.faults.push(nrss_ue::Fault::NoMsg3);
    let mut bench = Bench::new(&settings);
    wait_for(&mut *bench.link, |event| matches!(event, Event::Preamble { .. }));
    let events = bench.listen(300);
    assert!(total(&events, |it| it.missing_msg3) > 0);
    assert_eq!(total(&events, |it| it.uplink.decoded), 0);
}
