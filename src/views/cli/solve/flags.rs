//! Reads the flags that are meant for MiniZinc.
//!
//! The added constraints hold for one instance alone. So whatever names a model, data or includes
//! among those flags is taken out and analysed with the rest: `-- -a -D n=8` solves for `n = 8`.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::views::cli::files::is_minizinc_file;
use crate::views::cli::{Failure, ModelArguments};

/// MiniZinc's flags whose values are files that it writes or keeps to itself, whatever their names.
const NAMING_OTHER_FILES: [&str; 8] = [
    "-o",
    "--output-to-file",
    "--fzn",
    "--output-fzn-to-file",
    "--solver",
    "--solution-checker",
    "--checker",
    "--output-raw",
];

/// MiniZinc's flags that give a model or data which symtui does not read.
const UNREAD: [&str; 5] =
    ["--cmdline-json-data", "--input-from-stdin", "-", "--param-file", "--param-file-no-push"];

pub(super) struct Flags {
    pub model: ModelArguments,
    pub program: OsString,
    pub race: bool,
    /// All that is passed on as it is.
    pub others: Vec<OsString>,
}

impl Flags {
    pub fn read(model: Option<ModelArguments>, words: &[OsString]) -> Result<Flags, Failure> {
        let has_model = model.is_some();
        let mut flags = Flags {
            model: model.unwrap_or_default(),
            program: "minizinc".into(),
            race: false,
            others: Vec::new(),
        };
        let mut words = words.iter();
        while let Some(word) = words.next() {
            flags.take(word, &mut words)?;
        }
        let model = &mut flags.model;
        if !has_model && !model.data.is_empty() {
            model.model = model.data.remove(0);
        } else if !has_model {
            return Err(Failure::Usage("name a model".to_owned()));
        }
        if model.no_data
            && !(model.data.is_empty() && model.defines.is_empty() && model.param_files.is_empty())
        {
            return Err(Failure::Usage("`--no-data` cannot be used with data".to_owned()));
        }
        model.sort_files()?;
        // What is passed on comes from the command line, and from parameter files too.
        let mut passed_on = model.for_solver.iter().chain(&flags.others);
        if let Some(flag) = passed_on.find(|word| UNREAD.iter().any(|it| word == it)) {
            return Err(Failure::Usage(format!(
                "symtui cannot analyse what `{}` gives; name it as a file on the command line",
                flag.display()
            )));
        }
        Ok(flags)
    }

    fn take<'a>(
        &mut self,
        word: &OsString,
        rest: &mut impl Iterator<Item = &'a OsString>,
    ) -> Result<(), Failure> {
        let text = word.to_string_lossy();
        // A short flag may have its value attached: `-Dn=8`.
        let (flag, attached) = match text.split_at_checked(2) {
            Some((flag @ ("-D" | "-d" | "-I" | "-m"), value)) if !value.is_empty() => {
                (flag, Some(value))
            }
            _ => (&*text, None),
        };
        let mut value = || -> Result<OsString, Failure> {
            let given = attached.map(OsString::from).or_else(|| rest.next().cloned());
            given.ok_or_else(|| Failure::Usage(format!("MiniZinc's `{flag}` needs a value")))
        };
        match flag {
            "-D" | "--cmdline-data" => {
                self.model.defines.push(value()?.to_string_lossy().into_owned())
            }
            "-d" | "--data" | "-m" | "--model" => self.model.data.push(value()?.into()),
            "-I" | "--search-dir" => self.model.include_dirs.push(value()?.into()),
            "--param-file" | "--param-file-no-push" => self.model.param_files.push(value()?.into()),
            // These three come from the solver configuration.
            "--minizinc-exe" => self.program = value()?,
            "--backend" => self.others.extend(["--solver".into(), value()?]),
            "--race" => self.race = true,
            _ if NAMING_OTHER_FILES.contains(&flag) => self.others.extend([word.clone(), value()?]),
            _ if !flag.starts_with('-') && is_minizinc_file(word.as_ref()) => {
                self.model.data.push(PathBuf::from(word))
            }
            _ => self.others.push(word.clone()),
        }
        Ok(())
    }
}
