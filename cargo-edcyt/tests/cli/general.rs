use std::process::Stdio;

use crate::support::{assert_has, samples};

#[test]
fn it_answers_alike_as_a_subcommand_of_cargo_and_by_itself() {
    assert_eq!(samples().run("edcyt check orders.csv").success(), samples().run("check orders.csv").success());
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let folder = samples();
    for command in ["plan", "check", "diff", "report", "relations"] {
        for help in ["--help".to_owned(), format!("{command} --help")] {
            assert_has(&folder.run(&help).success(), &["Examples:", &format!("\n  cargo edcyt {command} ")]);
        }
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (folder, (reader, writer)) = (samples(), std::io::pipe().unwrap());
    drop(reader);
    let output = folder.command("plan orders.csv").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (folder, full) = (samples(), std::fs::File::options().write(true).open("/dev/full").unwrap());
    let ran = crate::support::run(folder.command("plan orders.csv").stdout(full));
    assert_has(&ran.refusal(), &["cannot write the output"]);
}

#[test]
fn a_missing_file_is_named_by_every_command() {
    for command in ["plan", "check", "check orders.csv --cases", "diff orders.csv", "report", "relations --matrix"] {
        assert_has(&samples().run(&format!("{command} lost.csv")).refusal(), &["lost.csv: there is no such file"]);
    }
}

#[test]
fn the_page_for_test_designers_shows_what_the_commands_print() {
    let page = include_str!("../../../docs/test-designers.md");
    let blocks = |language| page.split("```").filter_map(move |block| block.strip_prefix(language));
    let folder = samples();
    folder.write("cases.txt", blocks("text\n").find(|block| block.starts_with('#')).unwrap());
    let shown: Vec<_> = blocks("console\n$ cargo edcyt ").filter_map(|block| block.split_once('\n')).collect();
    assert_eq!(shown.len(), 2);
    for (arguments, output) in shown {
        assert_eq!(folder.run(arguments).out, output);
    }
}
