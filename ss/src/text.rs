//! Reads text however its editor saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The largest file that a person writes, some hundred times the size of a real one.
const MAX_BYTES: u64 = 1 << 20;

/// The letters of Windows-1252 from 0x80 to 0x9F. The rest of it is the start of Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

pub(crate) fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20));
    }
    decode(bytes)
}

/// Takes UTF-8, UTF-16 or Windows-1252 with any line ending, and gives it with `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    // These texts start with an ASCII character, so UTF-16 shows even without its mark.
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => Some(String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes()))),
    };
    let text = text.filter(|text| !text.contains('\0'));
    let text = text.ok_or("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")?;
    // Files that were joined have a mark on later lines too, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace("\n\u{FEFF}", "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect()
}

/// A file that two editors have worked on can hold both UTF-8 and Windows-1252.
fn mixed(bytes: &[u8]) -> String {
    let letter = |byte: &u8| {
        WINDOWS_1252.chars().nth(byte.wrapping_sub(0x80).into()).unwrap_or(char::from(*byte))
    };
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(letter)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn windows_1252_is_read_even_beside_utf8() {
        let bytes = b"\xEF\xBB\xBF# B\xFCro \x96 5 \xB5s \x80\x9F\r\n# \xC3\xA9\r\x1A";
        assert_eq!(decode(bytes.to_vec()).unwrap(), "# Büro – 5 µs €Ÿ\n# é\n");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for bytes in [&b"\x7FELF\x02\x01\x01\0"[..], b"\xFF\xFEa", b"\xFF\xFE\0\xD8"] {
            assert!(decode(bytes.to_vec()).unwrap_err().contains("not text"));
        }
    }
}
