use super::*;
use crate::matrix::Check;
use crate::matrix::checks::Severity;

const FORMAT_1: &str = include_str!("format-1.toml");

fn load(file: impl AsRef<[u8]>, variables: &[(&str, &str)]) -> Result<Settings, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(FILE_NAME), file).unwrap();
    Settings::load_with(folder.path(), variables.iter().copied()).map_err(|error| {
        let file = error.file.as_deref().and_then(Path::file_name).map(PathBuf::from);
        FileError { file, ..error }.to_string().replace("\n  help:", ";")
    })
}

#[test]
fn with_no_file_and_only_empty_or_foreign_variables_the_defaults_hold() {
    let variables =
        [("EDCYT_LEVEL", ""), ("EDCYT_CASE", " "), ("EDCYT_BUG", "x"), ("EDCYT_DATABASE_URL", "x"), ("LEVEL", "x")];
    let settings = Settings::load_with(tempfile::tempdir().unwrap().path(), variables).unwrap();
    assert_eq!(settings, Settings::default());
    assert_eq!((settings.options("Order"), settings.timeout.as_secs()), (Options::default(), 30));
}

#[test]
fn the_frozen_sample_of_format_1_keeps_its_meaning() {
    let settings = load(FORMAT_1, &[]).unwrap();
    assert_eq!(
        settings.options("Customer"),
        Options { level: Level::AllReadsInfluenced, seed: 7, walks: 10, reopens: false }
    );
    assert_eq!(
        settings.options("Order"),
        Options { level: Level::EachReadInfluenced, seed: 8, walks: 0, reopens: false }
    );
    assert_eq!(settings.timeout, Duration::from_millis(2_500));
    assert_eq!(settings.checks.general[&Check::NeverRead], Severity::Deny);
    assert_eq!(settings.checks.by_entity["AuditEntry"][&Check::NeverDeleted], Severity::Allow);
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let saved = format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"));
    assert_eq!(load(&saved, &[]), load(FORMAT_1, &[]));
    assert_eq!(load(saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &[]), load(FORMAT_1, &[]));
}

#[test]
fn the_environment_overrides_even_an_entitys_own_settings() {
    let variables = [
        ("EDCYT_LEVEL", "0b"),
        ("EDCYT_SEED", "18446744073709551615"),
        ("EDCYT_WALKS", "5"),
        ("EDCYT_TIMEOUT", "0.25"),
        ("EDCYT_CASE", "order/cycle-1"),
        ("EDCYT_LOG", "1"),
        ("EDCYT_UPDATE", "0"),
        ("EDCYT_OUT", "reports"),
    ];
    let settings = load(FORMAT_1, &variables).unwrap();
    assert_eq!(settings.options("Order"), Options { level: Level::BestRead, seed: u64::MAX, walks: 5, reopens: false });
    assert_eq!((settings.timeout.as_millis(), settings.case.as_deref()), (250, Some("order/cycle-1")));
    assert_eq!((settings.log, settings.update), (true, false));
    assert!(settings.out.is_some_and(|out| out.is_absolute() && out.ends_with("reports")));
}

#[test]
fn a_mistake_in_the_file_gets_its_line_and_the_nearest_name() {
    for (file, expected) in [
        ("seed = 1\nlevle = 'NR'", "2: unknown key `levle`; did you mean `level`?"),
        ("[entity.Order]\nlevel = 'FUL'", "2: unknown level `FUL`; did you mean `FULL`?"),
        ("[checks]\nnever-read = 'deny'", "2: unknown check `never-read`; did you mean `never_read`?"),
        ("[checks]\nnever_read = 'off'", "2: unknown severity `off`; use one of `allow`, `warn`, `deny`"),
        ("checks.empty_matrix = 'allow'", "1: `empty_matrix` is always an error"),
        ("walks = -1", "1: `walks` cannot be `-1`; write a whole number from 0 to 1000000"),
        ("timeout = 0", "1: `timeout` cannot be `0`"),
        ("timeout = nan", "1: `timeout` cannot be `nan`"),
        ("timeout = '30s'", "1: `timeout` cannot be `\"30s\"`; write a number of seconds"),
        ("format = 2\nnovelty = 1", "1: this file has format 2"),
        ("\nlevel = NRI", "2: invalid TOML"),
    ] {
        let error = load(file, &[]).unwrap_err();
        assert!(error.starts_with(&format!("edcyt.toml:{expected}")), "{error}");
    }
}

#[test]
fn a_mistake_in_the_environment_names_the_variable() {
    for (variable, expected) in [
        (("EDCYT_LEVL", "NR"), "unknown variable `EDCYT_LEVL`; did you mean `EDCYT_LEVEL`?"),
        (("EDCYT_LEVEL", "all"), "unknown level `all` in `EDCYT_LEVEL`; use one of `0R`, `0B`"),
        (("EDCYT_SEED", "1.5"), "`EDCYT_SEED` cannot be `1.5`"),
        (("EDCYT_LOG", "debug"), "`EDCYT_LOG` cannot be `\"debug\"`; write `1` or `0`"),
    ] {
        let error = load("", &[variable]).unwrap_err();
        assert!(error.starts_with(&format!("in the environment: {expected}")), "{error}");
    }
}
