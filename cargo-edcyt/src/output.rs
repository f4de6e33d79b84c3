//! What a command answers, and how that reaches the terminal.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use edcyt_runtime::text::FileError;

/// The exit status when a command found something: an error in the matrix, a failed case, a difference.
const FOUND: u8 = 1;
/// The exit status when a command could not do its work. Clap uses it for a wrong command line too.
const TROUBLE: u8 = 2;

#[derive(Default)]
pub struct Answer {
    /// For standard output.
    pub text: String,
    /// For standard error.
    pub remarks: Vec<String>,
    pub found_fault: bool,
}

impl Answer {
    pub fn line(&mut self, line: impl Display) {
        self.text.push_str(&inert(&line.to_string(), &[]));
        self.text.push('\n');
    }

    pub fn warn(&mut self, warning: impl Display) {
        self.remarks.push(format!("warning: {warning}"));
    }

    /// Reports a fault that still leaves something to print.
    pub fn fail(&mut self, error: impl Display) {
        self.remarks.push(format!("error: {error}"));
        self.found_fault = true;
    }
}

pub fn deliver(answer: Result<Answer, FileError>) -> ExitCode {
    let written = answer.and_then(|answer| match write(io::stdout().lock(), &answer.text) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(FileError::new(format!("cannot write the output: {error}"), "check that the disk has room"))
        }
        _ => Ok(answer),
    });
    let (remarks, status) = match written {
        Ok(answer) => (answer.remarks, if answer.found_fault { FOUND } else { 0 }),
        Err(error) => (vec![format!("error: {error}")], TROUBLE),
    };
    for remark in remarks {
        // With standard error gone, the exit status is all that is left to tell.
        let _ = write(io::stderr().lock(), &(remark + "\n"));
    }
    ExitCode::from(status)
}

fn write(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(inert(text, &['\n']).as_bytes())?;
    out.flush()
}

/// Spells out the characters that a terminal would act on. The spelling is also valid within a JSON string.
fn inert(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (letter.is_control() || reorders) && !kept.contains(&letter) {
            shown.push_str(&format!("\\u{:04x}", u32::from(letter)));
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// `1 case`, `2 cases`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
