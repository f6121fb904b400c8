//! Octets from hexadecimal text, as Wireshark, hexdump, xxd, logs and source code print it.

mod dump;
mod words;

/// The octets, and whether they had to be picked out from among other words.
pub(super) fn parse(text: &str) -> Result<(Vec<u8>, bool), String> {
    let text = text
        .replace(['\u{FEFF}', '\u{200B}'], "")
        .replace('\u{A0}', " ")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let (octets, is_picked) = match dump::parse(&text) {
        Some(octets) => (octets?, false),
        None => (words::parse(&text)?, words::has_label(&text)),
    };
    if octets.is_empty() {
        return Err("there are no hexadecimal digits to decode".to_owned());
    }
    Ok((octets, is_picked))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn parse(text: &str) -> Result<Vec<u8>, String> {
        super::parse(text).map(|(octets, _)| octets)
    }

    #[test]
    fn every_common_spelling_is_read() {
        for text in [
            "7e0043",
            "7E 00 43\n",
            "7e:00:43",
            "0x7e0043",
            "{0x7e, 0x0, 0X43};",
            "\"\\x7e\\x00\\x43\"",
            "'7E0043'H",
            "7e00\n43",
            "0000   7e 00 43                                          ~.C",
            "\t0000: 7e 00 43",
            "00000000: 7e00 43      ~.C",
            "00000000  7e 00 43                                          |~.C|\n00000003",
            "\u{FEFF}7e\u{A0}00 43\r\n",
            "7Eh 00h 43h",
            "0030   7e 00 43                                          ~.C",
            "0030 7e 00 43 ~.C",
            "Frame (3 bytes):\r\n0000  7e 00 43                                          ~.C\r\n",
            "\t0x0030:  7e00 43                                  ~.C",
            "000000 7e 00 43                                         >~.C<\n000003",
            "0000000 007e 0043\n0000003",
            "0x5555e3 <pdu+3>:\t0x7e\t0x00\t0x43",
            "           00 01 02 03 04 05 06 07\n\n00000000   7E 00 43                 ~.C",
            "2026-01-05T10:00:00.25 [NAS] [I] Tx (3 B)\n    0000: 7e 00 43",
            "[  12.500000] nas: 00000000: 7e 00 43",
            "NAS PDU, 3 bytes:\n7e 00\n43",
            "2026-01-05 10:00:00\n7e0043",
            "NAS-PDU: 7e0043",
            "10:00:00.25 UL len=23: 7e 00 43",
            "pdu=7e0043 len=23",
            "\"nas\": \"7e:00:43\",",
            "unsigned char pdu[] = {\n  0x7e, 0x00, 0x43\n};\nunsigned int pdu_len = 3;",
            "static const unsigned char pkt12[10] = {\n0x7e, 0x00, /* ~. */\n0x43 /* C */\n};",
            "uint8_t data[16] = {0x7e, 0x00,\n 0x43}; // complete",
            "b'~\\x00C'",
            "bytes.fromhex('7e0043')",
        ] {
            assert_eq!(parse(text), Ok(vec![0x7E, 0, 0x43]), "{text}");
        }
    }

    #[test]
    fn characters_that_look_like_digits_are_not_octets() {
        let row = "61 62 20 63 64 20 65 66  20 61 62 20 63 64 20 65";
        let dump = format!("0000  {row}   ab cd ef ab cd e\n0010  61 62                ab");
        assert_eq!(parse(&dump).unwrap(), b"ab cd ef ab cd eab");
    }

    #[test]
    fn offsets_may_start_anywhere_count_in_octal_and_skip_repeated_rows() {
        let (row, octets) = (["2a"; 16].join(" "), [&[0x2A; 48][..], &[1]].concat());
        for dump in [
            format!("00000000  {row}  |****************|\n*\n00000030  01  |.|\n00000031"),
            format!("0000000 {row}\n0000020 {row}\n*\n0000060 01\n0000061"),
            format!("0ff0  {row}\n1000  {row}\n1010  {row}\n1020  01"),
        ] {
            assert_eq!(parse(&dump).as_ref(), Ok(&octets), "{dump}");
        }
    }

    #[test]
    fn a_dump_with_a_hole_a_second_dump_or_no_end_is_refused() {
        let row = ["2a"; 16].join(" ");
        for (rest, complaint) in [
            ("0030  01", "does not follow"),
            ("Deciphered (1 byte):\n0000  01", "does not follow"),
            ("*", "no length"),
            ("0010  01 zz", "'z'"),
        ] {
            assert!(
                parse(&format!("0000  {row}\n{rest}")).unwrap_err().contains(complaint),
                "{rest}"
            );
        }
        assert!(parse(&format!("0000000 {row}\n*\n0000060")).unwrap_err().contains("octal"));
        assert!(parse("00000000  01\n*\nffffffff").unwrap_err().contains("longer than"));
        assert!(parse("7e 0z\n43").is_err() && parse("7e 00\nand 43").is_err());
    }

    #[test]
    fn zeros_at_the_start_of_a_message_are_not_an_offset() {
        assert_eq!(parse("0000 7e00"), Ok(vec![0, 0, 0x7E, 0]));
        assert_eq!(parse("0000"), Ok(vec![0, 0]));
    }

    #[test]
    fn bad_text_is_refused_with_the_cause() {
        assert_eq!(
            parse("7e0").unwrap_err(),
            "a group of 3 hexadecimal digits is not whole octets"
        );
        assert_eq!(parse("7e zz").unwrap_err(), "'z' is not a hexadecimal digit");
        assert!(parse("0000 7e zz 00").is_err() && parse(" \n").is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_text_gives_more_octets_than_it_has_digits(text in "[0-9a-fx:|é \\n\\\\]{0,80}") {
            prop_assert!(parse(&text).map_or(0, |octets| octets.len()) <= text.len() / 2);
        }

        #[test]
        fn any_octets_survive_spaces(octets in proptest::collection::vec(any::<u8>(), 1..60)) {
            let text: Vec<_> = octets.iter().map(|octet| format!("{octet:02x}")).collect();
            prop_assert_eq!(parse(&text.join(" ")), Ok(octets));
        }
    }
}
