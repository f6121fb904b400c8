//! The GSM 7-bit default alphabet, its extension table, and its packing (TS 23.038 6.1.2.1, 6.2.1).

const ESCAPE: u8 = 0x1B;

/// In the order of their codes. An escape that nothing follows is shown as a space.
const LETTERS: &str = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\u{1B}ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?\
    ¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";

const EXTENSION: [(u8, char); 10] = [
    (0x0A, '\u{C}'),
    (0x14, '^'),
    (0x28, '{'),
    (0x29, '}'),
    (0x2F, '\\'),
    (0x3C, '['),
    (0x3D, '~'),
    (0x3E, ']'),
    (0x40, '|'),
    (0x65, '€'),
];

/// The one or two septets of a letter, if the alphabet has it.
pub(super) fn septets(letter: char) -> Option<Vec<u8>> {
    let plain = LETTERS.chars().position(|it| it == letter).map(|code| code as u8);
    let extended = || EXTENSION.iter().find(|it| it.1 == letter).map(|it| vec![ESCAPE, it.0]);
    plain.filter(|code| *code != ESCAPE).map(|code| vec![code]).or_else(extended)
}

pub(super) fn text(septets: &[u8]) -> String {
    let plain = |code: u8| LETTERS.chars().nth(code.into()).filter(|_| code != ESCAPE);
    // A code that the extension table lacks is shown as in the main table (6.2.1.1).
    let extended = |code: u8| EXTENSION.iter().find(|it| it.0 == code).map(|it| it.1);
    let mut codes = septets.iter().copied();
    std::iter::from_fn(|| {
        let letter = match codes.next()? {
            ESCAPE => codes.next().and_then(|code| extended(code).or(plain(code))),
            code => plain(code),
        };
        Some(letter.unwrap_or(' '))
    })
    .collect()
}

pub(super) fn pack(septets: &[u8]) -> Vec<u8> {
    let mut octets = vec![0; (septets.len() * 7).div_ceil(8)];
    for bit in 0..septets.len() * 7 {
        octets[bit / 8] |= (septets[bit / 7] >> (bit % 7) & 1) << (bit % 8);
    }
    octets
}

/// `None` if `octets` hold fewer than `count` septets.
pub(super) fn unpack(octets: &[u8], count: usize) -> Option<Vec<u8>> {
    let mut septets = vec![0; count];
    for bit in 0..count * 7 {
        septets[bit / 7] |= (octets.get(bit / 8)? >> (bit % 8) & 1) << (bit % 7);
    }
    Some(septets)
}
