//! The link against a socket that plays the UE.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const UE: Sender = Sender { version: [3, 3, 0], id: 0x0102_0304_0506_0708 };

struct Bench {
    link: Ueransim,
    ue: UdpSocket,
}

impl Bench {
    /// Two cells, on ports that the kernel chooses.
    fn new() -> Self {
        let cells = [42, 62].map(Cell::example);
        let link = Ueransim::open(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0), &cells).unwrap();
        let ue = UdpSocket::bind("127.0.0.1:0").unwrap();
        ue.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        Self { link, ue }
    }

    /// Sends to a cell, and gives the events that follow.
    fn send(&mut self, cell: usize, body: Body<'_>) -> Vec<Event> {
        self.ue
            .send_to(
                &datagram::build(UE, &body),
                self.link.cells[cell].socket.local_addr().unwrap(),
            )
            .unwrap();
        while !self.link.receive() {}
        self.link.events.drain(..).collect()
    }

    fn expect(&self, cell: usize, body: Body<'_>) {
        let mut buffer = [0; 2000];
        let length = self.ue.recv(&mut buffer).unwrap();
        assert_eq!(
            datagram::parse(&buffer[..length]),
            Some((Sender { id: self.link.cells[cell].id, ..UE }, body))
        );
    }

    fn expect_broadcast(&self, cell: usize, dbm: i32) {
        self.expect(cell, Body::Level { dbm });
        self.expect(cell, rrc(Channel::BcchBch, &self.link.cells[cell].mib));
        self.expect(cell, rrc(Channel::BcchDlSch, &self.link.cells[cell].sib1));
    }

    fn set_level(&mut self, cell: usize, level_db: Option<f32>) {
        self.link.send(Command::SetLevel { cell, level_db }).unwrap();
    }

    fn connect(&mut self, cell: usize) -> (ConnectionId, Vec<Event>) {
        let mut events = self.send(cell, rrc(Channel::UlCcch, &[1; 6]));
        let Some(Event::Ccch { connection, .. }) = events.pop() else { panic!("{events:?}") };
        (connection, events)
    }
}

fn rrc(channel: Channel, message: &[u8]) -> Body<'_> {
    Body::Rrc { id: 0, channel, message }
}

#[test]
fn a_pdu_has_the_layout_that_ueransim_reads() {
    let bytes =
        datagram::build(UE, &Body::Rrc { id: 9, channel: Channel::UlDcch, message: &[0xAB] });
    assert_eq!(
        hex::encode(bytes),
        "0303030006 0102030405060708 01 00000009 00000007 00000001 ab".replace(' ', "")
    );
}

#[test]
fn each_cell_is_heard_at_its_level_and_only_while_it_is_suitable() {
    let mut bench = Bench::new();
    bench.set_level(1, Some(-11.0));
    bench.send(0, Body::Heartbeat);
    bench.send(1, Body::Heartbeat);
    bench.expect_broadcast(1, -99);
    bench.set_level(0, Some(0.0));
    bench.expect_broadcast(0, -88);
    bench.set_level(1, Some(-27.0));
    bench.expect(1, GONE);
    assert!(bench.send(1, rrc(Channel::UlCcch, &[1; 6])).is_empty());
}

#[test]
fn a_connection_carries_messages_until_the_ue_makes_another() {
    let mut bench = Bench::new();
    (0..2).for_each(|cell| bench.set_level(cell, Some(0.0)));
    let (first, _) = bench.connect(0);
    bench.link.send(Command::Setup { connection: first, message: vec![2] }).unwrap();
    bench.expect(0, rrc(Channel::DlCcch, &[2]));
    let events = bench.send(0, Body::Rrc { id: 5, channel: Channel::UlDcch, message: &[3] });
    assert!(
        matches!(&events[..], [Event::Dcch { connection, message, .. }] if *connection == first && *message == [3])
    );
    bench.expect(0, Body::Acknowledgement { id: 5 });

    let (second, events) = bench.connect(1);
    assert!(matches!(events[..], [Event::Lost { connection, .. }] if connection == first));
    bench.link.send(Command::Drop { connection: second }).unwrap();
    assert!(bench.send(1, rrc(Channel::UlDcch, &[4])).is_empty());
    bench.expect(1, GONE);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4997), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_is_parsed_can_be_built_again(kind in 3u8..9, rest in proptest::collection::vec(prop_oneof![5 => Just(0), 1 => 0u8..9], 0..40)) {
        let bytes = [&[3, 3, 3, 0, kind][..], &rest].concat();
        if let Some((sender, body)) = datagram::parse(&bytes) {
            let rebuilt = datagram::build(sender, &body);
            prop_assert_eq!(datagram::parse(&rebuilt), Some((sender, body)));
        }
    }
}
