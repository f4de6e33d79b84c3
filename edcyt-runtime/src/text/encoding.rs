//! Text as editors and spreadsheets save it.

use super::FileError;

/// The characters of the bytes 0x80 to 0x9F. Every other byte is its own code point.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, UTF-16 of either byte order, or else Windows-1252. The text has no byte-order mark, and its lines end
/// in `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, FileError> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if bytes.contains(&0) => unmarked_utf16(bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            Some(str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes), str::to_owned))
        }
    };
    let text = text.filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| FileError::new("this is not a text file", "save it as plain text, in UTF-8"))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// Every format that we read has ASCII punctuation, whose zero byte gives the order away.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    utf16(bytes, if zeros(1) >= zeros(0) { u16::from_le_bytes } else { u16::from_be_bytes })
}

fn windows_1252(bytes: &[u8]) -> String {
    let special: Vec<char> = WINDOWS_1252.chars().collect();
    let letter = |&byte: &u8| byte.checked_sub(0x80).and_then(|at| special.get(usize::from(at)).copied());
    bytes.iter().map(|byte| letter(byte).unwrap_or(char::from(*byte))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "name = \"Café € 🦀\"\nseed = 1\n";

    #[test]
    fn every_unicode_form_and_line_end_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            for end in ["\n", "\r\n", "\r"] {
                let saved = format!("{mark}{}", TEXT.replace('\n', end));
                let utf16 = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
                for bytes in [saved.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                    assert_eq!(decode(&bytes).unwrap(), TEXT);
                }
            }
        }
    }

    #[test]
    fn what_is_not_utf8_is_windows_1252() {
        assert_eq!(decode(b"Caf\xE9 \x80 \x93a\x94 \x9F\xA0").unwrap(), "Café € “a” Ÿ\u{a0}");
    }

    #[test]
    fn binary_and_truncated_files_are_refused() {
        for bytes in [&b"PK\x03\x04\x14\0\0\0\0\0"[..], b"\xFF\xFEa\0b", b"\xFF\xFE\x00\xD8"] {
            assert_eq!(decode(bytes).unwrap_err().cause, "this is not a text file");
        }
    }
}
