//! Arguments that several commands define in the same way.

use clap::{Arg, ArgMatches, value_parser};
use std::path::PathBuf;

/// A path that must be given.
pub fn path_argument(name: &'static str, help: &'static str) -> Arg {
    let argument = Arg::new(name).help(help).required(true);
    argument.value_parser(value_parser!(PathBuf))
}

/// The value of a [`path_argument`].
pub fn path<'a>(arguments: &'a ArgMatches, name: &str) -> &'a PathBuf {
    arguments.get_one(name).expect("clap requires it")
}
