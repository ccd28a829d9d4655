//! Files and folders. A script loaded at run time may use these only if its host grants it files.

use std::path::PathBuf;
use std::{env, fs};

use super::declare::primitives;
use super::system::{from_system, to_system};
use crate::host::channel::{self, system};
use crate::{Outcome, Value};

/// The first constructors of `open_flag`.
#[derive(Clone, Copy)]
enum Flag {
    Read,
    Write,
    Append,
    Create,
    Truncate,
    Exclusive,
}

#[inline]
fn path(name: &[u8]) -> PathBuf {
    to_system(name).into()
}

primitives!(
    /// Opens a file, with a bit for each `open_flag`.
    #[ml("%open_file" : "bool -> int -> int -> string -> 'channel")]
    fn open(is_input: bool, flags: i64, permissions: i64, name: &[u8]) -> Outcome {
        let has = |flag: Flag| flags >> flag as u8 & 1 == 1;
        let writes = has(Flag::Write) || has(Flag::Append);
        let mut options = fs::File::options();
        options.read(has(Flag::Read) || !writes).append(has(Flag::Append));
        // Rust creates a file only if it may write to it.
        options.write(writes || has(Flag::Create) || has(Flag::Truncate));
        options.create(has(Flag::Create)).create_new(has(Flag::Create) && has(Flag::Exclusive));
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, permissions as u32);
        #[cfg(not(unix))]
        let _ = permissions;
        let open = || {
            let file =
                options.truncate(has(Flag::Truncate) && !has(Flag::Append)).open(path(name))?;
            if has(Flag::Truncate) && has(Flag::Append) {
                file.set_len(0)?;
            }
            Ok(file)
        };
        channel::of_file(system(name, open)?, is_input)
    }

    /// Whether there is such a file or folder.
    #[ml("Sys.file_exists" : "string -> bool")]
    fn exists(name: &[u8]) -> Outcome<bool> {
        system(name, || Ok(path(name).exists()))
    }

    /// Whether it is a folder. Like all of these, raises `Sys_error`.
    #[ml("Sys.is_directory" : "string -> bool")]
    fn is_directory(name: &[u8]) -> Outcome<bool> {
        system(name, || Ok(fs::metadata(path(name))?.is_dir()))
    }

    /// Deletes a file.
    #[ml("Sys.remove" : "string -> unit")]
    fn remove(name: &[u8]) -> Outcome<()> {
        system(name, || fs::remove_file(path(name)))
    }

    /// Moves a file from the first name to the second.
    #[ml("Sys.rename" : "string -> string -> unit")]
    fn rename(old: &[u8], new: &[u8]) -> Outcome<()> {
        system(b"", || fs::rename(path(old), path(new)))
    }

    /// Makes a folder, with these permissions where the system has such.
    #[ml("Sys.mkdir" : "string -> int -> unit")]
    fn make_directory(name: &[u8], permissions: i64) -> Outcome<()> {
        let builder = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, permissions as u32);
        #[cfg(not(unix))]
        let _ = permissions;
        system(name, || builder.create(path(name)))
    }

    /// Deletes an empty folder.
    #[ml("Sys.rmdir" : "string -> unit")]
    fn remove_directory(name: &[u8]) -> Outcome<()> {
        system(name, || fs::remove_dir(path(name)))
    }

    /// The names in a folder, in any order.
    #[ml("Sys.readdir" : "string -> string array")]
    fn read_directory(name: &[u8]) -> Outcome {
        let entries = system(name, || fs::read_dir(path(name)))?;
        let names = entries.map(|entry| from_system(&system(name, || entry)?.file_name()));
        super::array::of_list(Value::try_list(names)?)
    }

    /// The process's working directory.
    #[ml("Sys.getcwd" : "unit -> string")]
    fn working_directory(_unit: ()) -> Outcome {
        from_system(system(b"", env::current_dir)?.as_os_str())
    }

    /// Changes it, for the whole process.
    #[ml("Sys.chdir" : "string -> unit")]
    fn change_directory(name: &[u8]) -> Outcome<()> {
        system(name, || env::set_current_dir(path(name)))
    }
);
