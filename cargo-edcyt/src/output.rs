//! What a command answers, and how that reaches the terminal.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use edcyt_runtime::text::{FileError, is_hidden};

/// The exit status when a command found something: an error in the matrix, a failed case, a difference.
const FOUND: u8 = 1;
/// The exit status when a command could not do its work. Clap uses it for a wrong command line too.
const TROUBLE: u8 = 2;

#[derive(Default)]
pub struct Answer {
    /// For standard output.
    text: String,
    /// Why standard output took no more.
    unwritten: Option<io::Error>,
    /// For standard error.
    remarks: Vec<String>,
    pub found_fault: bool,
}

impl Answer {
    /// Prints the lines so far, for a command that has too many to hold and can no longer be refused.
    pub fn flush(&mut self) {
        if self.unwritten.is_none() {
            self.unwritten = write(io::stdout().lock(), &self.text).err();
        }
        self.text.clear();
    }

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
    let written = answer.and_then(|mut answer| {
        answer.flush();
        match answer.unwritten.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => {
                Err(FileError::new(format!("cannot write the output: {error}"), "check that the disk has room"))
            }
            None => Ok(answer),
        }
    });
    let (remarks, status) = match written {
        Ok(answer) => (answer.remarks, if answer.found_fault { FOUND } else { 0 }),
        Err(error) => (vec![format!("error: {error}")], TROUBLE),
    };
    for remark in remarks {
        // With standard error gone, the exit status is all that is left to tell.
        let _ = write(io::stderr().lock(), &inert(&(remark + "\n"), &['\n']));
    }
    ExitCode::from(status)
}

fn write(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())?;
    out.flush()
}

/// Spells out the characters that a terminal would act on. The spelling is also valid within a JSON string.
fn inert(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_hidden(letter) && !kept.contains(&letter) {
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
