//! Copies of scripts that Gmsh cannot read as they were saved.

use super::sources::{FILE_COMMANDS, SCRIPT_LIMIT_MB, is_script, legible};
use super::tokens::Tokens;
use crate::base::text;
use crate::mesh::error::ReadError;
use std::fs;
use std::path::{self, Path, PathBuf};

/// Commands that write a file, whose name is relative to the script's folder.
const WRITING_COMMANDS: [&str; 2] = ["Save", "Print"];

/// A script and those that it includes, each with a legible copy in another folder. A copy has the lines of its
/// original, and names files by their full paths.
#[derive(Default)]
pub struct Transcript(Vec<[PathBuf; 2]>);

impl Transcript {
    /// Copies `script` into `folder`, and returns the path of its copy.
    pub fn add(&mut self, script: &Path, folder: &Path) -> Result<PathBuf, ReadError> {
        let is_known = |[original, _]: &&[PathBuf; 2]| {
            original.canonicalize().ok() == script.canonicalize().ok()
        };
        if let Some([_, copy]) = self.0.iter().find(is_known) {
            return Ok(copy.clone());
        }
        let copy = folder.join(format!("script-{}.geo", self.0.len()));
        self.0.push([script.into(), copy.clone()]);
        let bytes =
            text::read_file(script, SCRIPT_LIMIT_MB).map_err(|cause| refusal(script, &cause))?;
        let text = self.with_full_paths(&text::decode(&legible(&bytes)), script, folder)?;
        fs::write(&copy, text).map_err(ReadError::of_temporary_folder)?;

        let [options, copied] = [script, &copy].map(|path| path.with_extension("geo.opt"));
        if let Ok(bytes) = text::read_file(&options, SCRIPT_LIMIT_MB) {
            fs::write(copied, legible(&bytes)).map_err(ReadError::of_temporary_folder)?;
        }
        Ok(copy)
    }

    /// Gmsh's `log`, with the name of each original in place of its copy's.
    pub fn restore_names(&self, log: String) -> String {
        self.0.iter().fold(log, |log, [original, copy]| {
            log.replace(&*copy.to_string_lossy(), &original.to_string_lossy())
        })
    }

    fn with_full_paths(
        &mut self,
        text: &str,
        script: &Path,
        folder: &Path,
    ) -> Result<String, ReadError> {
        let home = path::absolute(script)
            .map_err(ReadError::of_temporary_folder)?
            .with_file_name("");
        let (mut copy, mut done, mut command) = (String::new(), 0, "");
        let mut tokens = Tokens(text);
        while let Some(token) = tokens.find(|&token| token != "(") {
            let is_read = FILE_COMMANDS.contains(&command);
            let name = token
                .strip_prefix('"')
                .map(|name| name.trim_end_matches('"'));
            let path = match name {
                _ if ["CurrentDirectory", "CurrentDir"].contains(&token) => Some(home.clone()),
                Some(name) if is_read && is_script(command, name) && home.join(name).is_file() => {
                    Some(self.add(&script.with_file_name(name), folder)?)
                }
                Some(name) if is_read || WRITING_COMMANDS.contains(&command) => {
                    Some(home.join(name))
                }
                None if is_read => {
                    return Err(refusal(script, "it computes the name of a file to read"));
                }
                _ => None,
            };
            if let Some(path) = path {
                let end = text.len() - tokens.0.len();
                let path = path.to_string_lossy().replace(path::MAIN_SEPARATOR, "/");
                copy += &format!("{}\"{path}\"", &text[done..end - token.len()]);
                done = end;
            }
            command = token;
        }
        Ok(copy + &text[done..])
    }
}

fn refusal(script: &Path, cause: &str) -> ReadError {
    ReadError::new(
        format!(
            "Gmsh cannot read the encoding or the line ends of the scripts, and {} cannot be converted: {cause}",
            script.display()
        ),
        "save each script as UTF-8 without a byte-order mark, and end each line, the last too, as Unix or Windows does",
    )
}
