//! Dumps whose rows start with an offset, as Wireshark, hexdump, od, xxd, tcpdump and gdb print them.

use super::words::plain;

const OCTETS_PER_ROW: usize = 16;
/// A `*` stands for any number of rows, so a short text could otherwise ask for any memory.
const MAX_OCTETS: u64 = 1 << 19;
/// The offsets of hexdump and od with no options, whose words have their octets swapped.
const WORD_DUMP_DIGITS: usize = 7;

enum Line<'a> {
    Row {
        offset: &'a str,
        octets: Vec<u8>,
    },
    /// The row above, again and again up to the next offset.
    Repeat,
    /// The length alone, with which hexdump ends.
    End(&'a str),
    /// The rest of a row that was wrapped.
    More(Vec<u8>),
}

/// `None` if the text is no dump. Titles around the rows are skipped.
pub(super) fn parse(text: &str) -> Option<Result<Vec<u8>, String>> {
    let mut lines = Vec::new();
    let mut offset_digits = None;
    for line in text.lines().map(str::trim) {
        match (offset_and_rest(line, offset_digits.is_some()), offset_digits) {
            (Some((offset, rest)), _)
                if offset_digits.is_none_or(|digits| digits == offset.len()) =>
            {
                offset_digits = Some(offset.len());
                match row(rest, offset.len() == WORD_DUMP_DIGITS) {
                    Ok(octets) => lines.push(Line::Row { offset, octets }),
                    Err(error) => return Some(Err(error)),
                }
            }
            (_, None) => {}
            _ if line == "*" => lines.push(Line::Repeat),
            (_, Some(digits)) if digits > 4 && line.len() == digits && is_hex(line) => {
                lines.push(Line::End(line))
            }
            _ => lines.extend(plain(line).ok().filter(|more| !more.is_empty()).map(Line::More)),
        }
    }
    let is_from_od = offset_digits? == WORD_DUMP_DIGITS;
    let [hexadecimal, octal, decimal] = [16, 8, 10].map(|radix| join(&lines, radix));
    Some(match (hexadecimal, octal) {
        (Ok(one), Ok(other)) if is_from_od && one != other => Err(
            "its offsets may be hexadecimal or octal; print it with -v, which leaves no row out"
                .to_owned(),
        ),
        (Err(error), octal) => octal.or(decimal).map_err(|_| error),
        (hexadecimal, _) => hexadecimal,
    })
}

fn is_hex(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Splits a row at its offset, which a log may have put its own words before.
fn offset_and_rest(line: &str, is_in_dump: bool) -> Option<(&str, &str)> {
    let mut rest = line;
    let mut is_first = true;
    loop {
        let (label, after) = rest.split_once(char::is_whitespace)?;
        rest = after.trim_start();
        // gdb names the symbol between the address and its colon.
        let symbol =
            rest.strip_prefix('<').and_then(|rest| rest.split_once(">:")).filter(|_| is_first);
        let (has_colon, octets) =
            symbol.map_or((label.ends_with(':'), rest), |(_, octets)| (true, octets.trim_start()));
        let offset = label.trim_start_matches("0x").trim_end_matches(':');
        let group =
            octets.split(char::is_whitespace).next().unwrap_or_default().trim_start_matches("0x");
        let is_round = label.starts_with('0') && offset.ends_with('0');
        let is_offset = match group.len() {
            _ if !(4..=16).contains(&offset.len()) || !is_hex(offset) || !is_hex(group) => false,
            _ if has_colon => is_first || label.starts_with('0'),
            2 => is_first && (is_round || is_in_dump || after.starts_with("  ")),
            4 => is_first && offset.len() == WORD_DUMP_DIGITS,
            _ => false,
        };
        if is_offset {
            return Some((offset, octets));
        }
        is_first = false;
    }
}

/// The octets of a row, without its column of characters.
fn row(text: &str, may_be_words: bool) -> Result<Vec<u8>, String> {
    let group_digits =
        text.trim_start_matches("0x").find(char::is_whitespace).unwrap_or(text.len());
    let gap = if group_digits == 2 { "   " } else { "  " };
    let digits =
        text.split(gap).next().and_then(|text| text.split(['|', '>']).next()).unwrap_or_default();
    let mut groups = digits.split_whitespace().peekable();
    let mut octets = Vec::new();
    while let Some(group) = groups.peek() {
        let Ok(mut more) = plain(group) else { break };
        if more.is_empty() && *group != "-" {
            break;
        }
        if may_be_words {
            more.reverse();
        }
        octets.extend(more);
        groups.next();
    }
    // A group that is not hexadecimal ends a row only where the characters can begin.
    match groups.collect::<String>() {
        rest if rest.is_empty() || depicts(&rest, &octets) => Ok(octets),
        _ if octets.len() >= OCTETS_PER_ROW => Ok(octets[..OCTETS_PER_ROW].to_vec()),
        _ => plain(digits),
    }
}

/// Whether `characters`, with its spaces taken out, is the column that goes with `octets`.
fn depicts(characters: &str, octets: &[u8]) -> bool {
    let mut characters = characters.chars();
    let mut shown = octets.iter().filter(|octet| **octet != b' ');
    shown.all(|octet| {
        characters.next().is_some_and(|c| !octet.is_ascii_graphic() || c == char::from(*octet))
    }) && characters.next().is_none()
}

fn join(lines: &[Line<'_>], radix: u32) -> Result<Vec<u8>, String> {
    let (mut octets, mut start) = (Vec::new(), None);
    let (mut last_row, mut repeats): (&[u8], _) = (&[], false);
    for line in lines {
        let offset = match line {
            Line::Repeat => {
                repeats = true;
                continue;
            }
            Line::More(more) => {
                octets.extend(more);
                continue;
            }
            Line::Row { offset, .. } | Line::End(offset) => offset,
        };
        let misplaced = || {
            format!("the row at {offset} does not follow from those above it; give one whole dump")
        };
        let position = u64::from_str_radix(offset, radix).map_err(|_| misplaced())?;
        let wanted = position.checked_sub(*start.get_or_insert(position)).ok_or_else(misplaced)?;
        if wanted > MAX_OCTETS {
            return Err(format!(
                "the dump is longer than {} KiB, which no message is",
                MAX_OCTETS >> 10
            ));
        }
        let wanted = wanted as usize;
        while repeats && !last_row.is_empty() && octets.len() < wanted {
            octets.extend(last_row);
        }
        // A dump of words pads an odd length.
        if matches!(line, Line::End(_))
            && octets.len() == wanted + 1
            && offset.len() == WORD_DUMP_DIGITS
        {
            octets.pop();
        }
        if octets.len() != wanted {
            return Err(misplaced());
        }
        repeats = false;
        if let Line::Row { octets: row, .. } = line {
            octets.extend(row);
            last_row = row;
        }
    }
    if repeats {
        Err("the dump ends in `*`, with no length after it".to_owned())
    } else {
        Ok(octets)
    }
}
