//! From the bytes of a file to text, and back to the same bytes.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was saved. Line ends are part of the text, and are never converted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    byte_order_mark: &'static [u8],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
    /// Includes Latin-1, and gives every byte a character of its own.
    Windows1252,
}

const MARKS: [(&[u8], Charset); 3] = [
    (b"\xEF\xBB\xBF", Charset::Utf8),
    (b"\xFF\xFE", Charset::Utf16Little),
    (b"\xFE\xFF", Charset::Utf16Big),
];

impl Encoding {
    /// The text without its byte-order mark. Only damaged UTF-16 has none.
    pub fn decode(bytes: &[u8]) -> Option<(String, Encoding)> {
        let marked = MARKS.into_iter().find(|(mark, _)| bytes.starts_with(mark));
        let (byte_order_mark, mut charset) = marked.unwrap_or_else(|| (&[], guess(bytes)));
        let bytes = &bytes[byte_order_mark.len()..];
        let strictly = |encoding: &'static encoding_rs::Encoding| {
            encoding.decode_without_bom_handling_and_without_replacement(bytes)
        };
        let text = match (charset, str::from_utf8(bytes)) {
            (Charset::Utf16Little, _) => strictly(UTF_16LE)?,
            (Charset::Utf16Big, _) => strictly(UTF_16BE)?,
            (_, Ok(text)) => text.into(),
            (_, Err(_)) => {
                charset = Charset::Windows1252;
                strictly(WINDOWS_1252)?
            }
        };
        Some((text.into_owned(), Encoding { charset, byte_order_mark }))
    }

    /// The inverse of [`decode`](Encoding::decode); `None` if the encoding lacks a character.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = self.byte_order_mark.to_vec();
        match self.charset {
            Charset::Utf8 => bytes.extend(text.bytes()),
            Charset::Utf16Little => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Charset::Utf16Big => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Charset::Windows1252 => match WINDOWS_1252.encode(text) {
                (encoded, _, false) => bytes.extend(encoded.iter()),
                _ => return None,
            },
        }
        Some(bytes)
    }
}

/// A model is mostly ASCII, so in UTF-16 the high half of most pairs of bytes is zero.
fn guess(bytes: &[u8]) -> Charset {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let pairs = &pairs[..pairs.len().min(4096)];
    let zeros = |half: usize| pairs.iter().filter(|pair| pair[half] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    if !odd_byte.is_empty() || first.max(second) <= pairs.len() / 8 {
        Charset::Utf8
    } else if first > second {
        Charset::Utf16Big
    } else {
        Charset::Utf16Little
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_gives_the_same_text_and_its_own_bytes_back() {
        let forms: [&[u8]; 8] = [
            b"%\xC3\xA9\r\n",
            b"\xEF\xBB\xBF%\xC3\xA9\r\n",
            b"%\xE9\r\n",
            b"\xEF\xBB\xBF%\xE9\r\n",
            b"%\0\xE9\0\r\0\n\0",
            b"\xFF\xFE%\0\xE9\0\r\0\n\0",
            b"\0%\0\xE9\0\r\0\n",
            b"\xFE\xFF\0%\0\xE9\0\r\0\n",
        ];
        for bytes in forms {
            let (text, encoding) = Encoding::decode(bytes).unwrap();
            assert_eq!(text, "%é\r\n");
            assert_eq!(encoding.encode(&text).unwrap(), bytes);
        }
    }

    #[test]
    fn nothing_is_replaced_in_silence() {
        let every_byte: Vec<u8> = (1..=255).collect();
        let (text, encoding) = Encoding::decode(&every_byte).unwrap();
        assert_eq!(encoding.encode(&text), Some(every_byte));
        assert_eq!(encoding.encode("∧"), None);
        assert_eq!(Encoding::decode(b"\xFF\xFE\x00\xD8"), None);
    }
}
