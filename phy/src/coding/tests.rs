//! Round trips through noise. The comparison with py3gpp is in the crate's integration tests.

use num_complex::Complex32;
use proptest::prelude::{any, proptest};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::*;

struct Channel(SmallRng);

impl Channel {
    fn new() -> Self {
        Self(SmallRng::seed_from_u64(1))
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.0.random()).collect()
    }

    fn bits(&mut self, count: usize) -> Vec<u8> {
        self.bytes(count).iter().map(|byte| byte & 1).collect()
    }

    /// Adds noise, and gives each symbol's signal-to-noise ratio.
    fn disturb(&mut self, symbols: &mut [Complex32], snr_db: f32) -> Vec<f32> {
        let snr = 10f32.powf(snr_db / 10.0);
        for symbol in symbols.iter_mut() {
            let radius = (-(1.0 - self.0.random::<f32>()).ln() / snr).sqrt();
            *symbol +=
                Complex32::from_polar(radius, self.0.random::<f32>() * std::f32::consts::TAU);
        }
        vec![snr; symbols.len()]
    }

    fn carry(&mut self, bits: &[u8], snr_db: f32) -> Vec<Llr> {
        let mut symbols = vec![Complex32::ZERO; bits.len() / 2];
        modulate(Modulation::Qpsk, bits, &mut symbols);
        let snr = self.disturb(&mut symbols, snr_db);
        let mut llrs = vec![0; bits.len()];
        demodulate(Modulation::Qpsk, &symbols, &snr, &mut llrs);
        llrs
    }

    /// Sends one block with each of `versions` in turn, and gives the outcome of each.
    fn transfer(&mut self, mcs: u8, prbs: usize, snr_db: f32, versions: &[u8]) -> Vec<bool> {
        let mcs = Mcs::from_index(mcs).unwrap();
        let block = self.bytes(transport_block_bits(mcs, 144, prbs, 0) / 8);
        let mut symbols = vec![Complex32::ZERO; 144 * prbs];
        let (mut encoder, mut decoder) =
            (SharedEncoder::new(symbols.len()), SharedDecoder::new(symbols.len()));
        let (mut soft, mut decoded) = (SoftBuffer::new(block.len()), vec![0; block.len()]);
        let send = |&rv| {
            let transport = Transport { mcs, rv, c_init: 0x4601 << 15 };
            encoder.encode(&transport, &block, &mut symbols);
            let snr = self.disturb(&mut symbols, snr_db);
            let good = decoder.decode(&transport, &symbols, &snr, &mut soft, &mut decoded);
            assert!(!good || decoded == block);
            good
        };
        versions.iter().map(send).collect()
    }
}

#[test]
fn every_mcs_round_trips() {
    let mut channel = Channel::new();
    for mcs in 0..=28 {
        for prbs in [1, 2, 7, 25, 106, 273] {
            assert_eq!(channel.transfer(mcs, prbs, 30.0, &[0]), [true], "MCS {mcs}, {prbs} PRB");
        }
    }
}

#[test]
fn shared_channel_works_near_capacity() {
    let mut channel = Channel::new();
    for (mcs, snr_db) in [(0, -5.5), (9, 3.1), (16, 8.9), (28, 19.8)] {
        let good = (0..50).filter(|_| channel.transfer(mcs, 25, snr_db, &[0])[0]).count();
        assert!(good >= 45, "MCS {mcs}: {good} of 50");
    }
}

#[test]
fn retransmissions_combine() {
    assert_eq!(Channel::new().transfer(16, 51, 1.5, &[0, 2, 3, 1]), [false, false, true, true]);
}

#[test]
fn silence_is_not_a_block_of_zeros() {
    let transport = Transport { mcs: Mcs::from_index(4).unwrap(), rv: 0, c_init: 1 };
    let (symbols, snr) = ([Complex32::ZERO; 288], [1.0; 288]);
    assert!(!SharedDecoder::new(288).decode(
        &transport,
        &symbols,
        &snr,
        &mut SoftBuffer::new(22),
        &mut [0; 22]
    ));
    let mut coder = ControlCoder::new();
    assert_eq!(coder.decode_bch(&[0; 864]), None);
    assert!(!coder.decode_uci(&[0; 64], &mut [0; 4]));
    assert!(!coder.decode_uci(&[0; 64], &mut [0; 20]));
}

#[test]
fn every_instruction_set_encodes_and_decodes_every_code_like_the_plain_one() {
    let mut channel = Channel::new();
    let codes = [BaseGraph::One, BaseGraph::Two]
        .map(|graph| (0..400).filter_map(move |z| LdpcCode::new(graph, z)));
    let codes: Vec<_> = codes.into_iter().flatten().collect();
    assert_eq!(codes.len(), 2 * 51);
    assert_eq!(InstructionSet::best() == InstructionSet::Neon, cfg!(target_arch = "aarch64"));
    for code in codes {
        let block = channel.bytes(code.information_bits() / 8);
        let encode = |set| {
            LdpcEncoder::with_instruction_set(set).encode(code, &block, code.coded_bits()).to_vec()
        };
        let codeword = encode(InstructionSet::Plain);
        InstructionSet::available()
            .for_each(|set| assert!(encode(set) == codeword, "{set:?}, {code:?}"));
        for snr_db in [-5.0, 6.0] {
            let llrs = channel.carry(&codeword, snr_db);
            let decode = |set| {
                let mut decoded = vec![0; block.len()];
                LdpcDecoder::with_instruction_set(set)
                    .decode(code, &llrs, 4, &mut decoded, |_| false);
                decoded
            };
            let plain = decode(InstructionSet::Plain);
            assert!(snr_db < 0.0 || plain == block, "{code:?}");
            InstructionSet::available()
                .for_each(|set| assert_eq!(decode(set), plain, "{set:?}, {code:?}"));
        }
    }
}

#[test]
fn dci_reaches_only_its_rnti() {
    let (mut channel, mut coder) = (Channel::new(), ControlCoder::new());
    for (level, snr_db) in [(1, 4.5), (2, 0.5), (4, -2.5), (8, -5.5), (16, -8.5)] {
        for size in (28..=44).cycle().take(60) {
            let (payload, mut coded, mut decoded) =
                (channel.bits(size), vec![0; 108 * level], vec![0; size]);
            coder.encode_dci(&payload, 0x4601, &mut coded);
            let llrs = channel.carry(&coded, snr_db + 0.5);
            assert_eq!(
                coder.decode_dci(&llrs, &[0xffff, 0x4601], &mut decoded),
                Some(0x4601),
                "{level} {size}"
            );
            assert_eq!(decoded, payload);
            assert!(coder.decode_dci(&llrs, &[0x4602], &mut decoded).is_none());
        }
    }
}

#[test]
fn the_list_decodes_bch_where_one_path_would_not() {
    let (mut channel, mut coder) = (Channel::new(), ControlCoder::new());
    let trial = |_: &_| {
        let (payload, mut coded) = (channel.bits(32).try_into().unwrap(), [0; 864]);
        coder.encode_bch(&payload, &mut coded);
        coder.decode_bch(&channel.carry(&coded, -8.5)) == Some(payload)
    };
    let good = (0..300).filter(trial).count();
    assert!(good >= 280, "{good} of 300");
}

#[test]
fn uci_of_every_size_round_trips() {
    let (mut channel, mut coder) = (Channel::new(), ControlCoder::new());
    for size in 3..360 {
        for coded_bits in [2 * size + 26, 4 * size + 200] {
            let (payload, mut coded, mut decoded) =
                (channel.bits(size), vec![0; coded_bits], vec![0; size]);
            coder.encode_uci(&payload, &mut coded);
            assert!(
                coder.decode_uci(&channel.carry(&coded, 9.0), &mut decoded),
                "{size} in {coded_bits}"
            );
            assert_eq!(decoded, payload);
        }
    }
}

#[test]
fn noise_is_seldom_taken_for_a_small_block() {
    let (mut channel, mut coder) = (Channel::new(), ControlCoder::new());
    for size in [4, 11] {
        let false_alarms = (0..2000).filter(|_| {
            let bits = channel.bits(64);
            coder.decode_uci(&channel.carry(&bits, -3.0), &mut vec![0; size])
        });
        assert!(false_alarms.count() < 20);
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn no_size_or_sample_causes_a_panic(
        values in proptest::collection::vec(any::<u32>(), 0..600),
        (size, mcs, rv) in (0..1200usize, 0..29u8, any::<u8>()),
    ) {
        let floats: Vec<f32> = values.iter().map(|&bits| f32::from_bits(bits)).collect();
        let mut symbols: Vec<_> = floats.iter().map(|&x| Complex32::new(x, -x)).collect();
        let transport = Transport { mcs: Mcs::from_index(mcs).unwrap(), rv, c_init: 7 };
        SharedDecoder::new(500).decode(&transport, &symbols, &floats, &mut SoftBuffer::new(400), &mut vec![0; size]);
        SharedEncoder::new(500).encode(&transport, &vec![1; size], &mut symbols);
        let llrs: Vec<Llr> = values.iter().map(|&bits| bits as Llr).collect();
        let mut coder = ControlCoder::new();
        coder.decode_dci(&llrs, &[1], &mut vec![0; size / 4]);
        coder.decode_uci(&llrs, &mut vec![0; size / 3]);
        coder.encode_uci(&vec![1; size / 3], &mut vec![0; llrs.len()]);
    }
}
