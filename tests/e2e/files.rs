//! Files as people save them.

use std::path::PathBuf;

use crate::support::{Folder, in_project};

pub fn examples() -> Vec<PathBuf> {
    let paths =
        std::fs::read_dir(in_project("examples")).unwrap().map(|entry| entry.unwrap().path());
    let examples: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "csp")).collect();
    assert!(!examples.is_empty());
    examples
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

/// Each keeps the lines of the text where they are, and can be applied after an insertion too.
const FORMS: [fn(&str) -> Vec<u8>; 7] = [
    |text| format!("\u{feff}{text}").into_bytes(),
    |text| utf16(text, u16::to_le_bytes),
    |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
    |text| text.replacen('\n', " % caf\u{e9}\n", 1).chars().map(|letter| letter as u8).collect(),
    |text| text.replace('\n', "\r\n").into_bytes(),
    |text| text.replace('\n', "\r").into_bytes(),
    |text| text.trim_end().trim_end_matches(';').into(),
];

#[test]
fn every_example_gives_the_same_report_in_every_form() {
    for path in examples() {
        let model = std::fs::read_to_string(&path).unwrap();
        let data = std::fs::read_to_string(path.with_extension("dzn")).unwrap_or_default();
        let folder = Folder::with(&[("m.csp", &model), ("m.dzn", &data)]);
        let (report, broken) = (
            folder.run(&["check", "m.csp", "--json"]).stdout,
            folder.run(&["break", "m.csp"]).stdout,
        );
        assert!(broken.len() > model.len());
        for form in FORMS {
            folder.write("m.csp", form(&model));
            folder.write("m.dzn", form(&data));
            assert_eq!(folder.run(&["check", "m.csp", "--json"]).stdout, report, "{path:?}");
            assert_eq!(folder.run(&["break", "m.csp", "--write"]).status, Some(0));
            assert_eq!(folder.read("m.csp"), form(&broken), "{path:?}");
        }
        let name = "mes mod\u{e8}les/M 1";
        folder.write(&format!("{name}.CSP"), model.replace(": ", ":\t"));
        folder.write(&format!("{name}.DZN"), &data);
        let renamed = folder.run(&["check", &format!("{name}.CSP"), "--json"]).stdout;
        assert_eq!(
            renamed
                .replace(&format!("{name}.CSP"), "m.csp")
                .replace(&format!("{name}.DZN"), "m.dzn"),
            report
        );
    }
}

#[cfg(unix)]
#[test]
fn writing_keeps_the_permissions_and_a_symbolic_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder =
        Folder::with(&[("real/m.csp", "array[1..3] of var 0..5: x; constraint sum(x) = 4;")]);
    std::fs::set_permissions(folder.path("real/m.csp"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real/m.csp", folder.path("link.csp")).unwrap();
    assert_eq!(folder.run(&["break", "link.csp", "--write"]).status, Some(0));
    assert!(folder.path("link.csp").is_symlink());
    assert!(String::from_utf8(folder.read("real/m.csp")).unwrap().contains("increasing(x)"));
    assert_eq!(folder.path("real/m.csp").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(std::fs::read_dir(folder.path("real")).unwrap().count(), 1);
}
