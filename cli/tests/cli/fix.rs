//! `microcaml fix`.

use std::fs;
use std::path::Path;

use crate::command::{Outcome, microcaml};
use crate::files::{CLEAN, saved_forms};

fn fix(file: &Path, options: &[&str]) -> Outcome {
    microcaml(&[&["fix", file.to_str().unwrap()], options].concat(), "")
}

#[test]
fn it_shows_diffs_and_writes_only_when_told_to() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("main.ml");
    let text = "let area r = 3.14 * r * r\nlet size = List.lenght [area 1.]\n";
    fs::write(&file, text).unwrap();
    let shown = fix(&file, &[]);
    assert_eq!(shown.code, 1);
    assert!(
        shown.stderr.contains("3.14 *. r *. r") && shown.stderr.contains("List.length"),
        "{shown:?}"
    );
    assert_eq!(shown.stdout, "2 repairs would leave no error; add `--write` to change the file\n");
    assert_eq!(fs::read_to_string(&file).unwrap(), text);

    assert_eq!(fix(&file, &["--write"]).code, 0);
    assert_eq!(fs::read_to_string(&file).unwrap(), text.replace('*', "*.").replace("ht", "th"));
    assert_eq!(fix(&file, &["--write"]).stdout, "nothing to repair\n");
}

#[test]
fn it_keeps_the_encoding_and_the_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("main.ml");
    let [broken, repaired] =
        ["42", "\"42\""].map(|result| saved_forms(&CLEAN.replace("RESULT", result)));
    for (broken, repaired) in broken.into_iter().zip(repaired) {
        fs::write(&file, broken).unwrap();
        assert_eq!(fix(&file, &["--write"]).code, 0);
        assert_eq!(fs::read(&file).unwrap(), repaired);
    }
}

#[test]
fn it_reports_what_it_cannot_repair() {
    let folder = tempfile::tempdir().unwrap();
    let [file, other] = ["main.ml", "lib.ml"].map(|name| folder.path().join(name));
    fs::write(&file, "let a = not 'x'\nlet b = Lib.c\nlet c = 1.5 + 2.5").unwrap();
    fs::write(&other, "let c = \"a\" + \"b\"").unwrap();
    let outcome = fix(&file, &["--write"]);
    assert_eq!(outcome.code, 1);
    assert!(outcome.stdout.ends_with("which leaves 2 errors\n"), "{outcome:?}");
    assert!(outcome.stderr.contains("`not` needs `bool`") && outcome.stderr.contains("lib.ml:1"));
    assert_eq!(fs::read_to_string(&other).unwrap(), "let c = \"a\" + \"b\"");
    assert_eq!(microcaml(&["fix", "--write", "-e", "1.5 + 2.5"], "").code, 2);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_a_read_only_file_stays_as_it_is() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["main.ml", "link.ml"].map(|name| folder.path().join(name));
    fs::write(&file, "1.5 + 2.5").unwrap();
    symlink(&file, &link).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
    assert_eq!(fix(&link, &["--write"]).code, 2);
    assert_eq!(fs::read_to_string(&file).unwrap(), "1.5 + 2.5");

    fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
    assert_eq!(fix(&link, &["--write"]).code, 0);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "1.5 +. 2.5");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn every_step_knows_the_host() {
    let program = "let a = $scale 2;; let b = $scal 3.0";
    let outcome = microcaml(&["fix", "--host", "-", "-e", program], "val scale : float -> float");
    assert_eq!(outcome.stdout, "2 repairs would leave no error\n", "{outcome:?}");
}
