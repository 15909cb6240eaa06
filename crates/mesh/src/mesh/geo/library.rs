//! Meshing in this process, through Gmsh's C interface.

#![allow(unsafe_code)]

use super::log::Log;
use crate::mesh::error::ReadError;
use gmsh_sys as sys;
use std::ffi::{CStr, CString, c_char, c_int};
use std::ops::RangeInclusive;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The releases in which the calls made here are known to take the arguments that gmsh-sys declares.
const SUPPORTED: RangeInclusive<(u32, u32)> = (4, 8)..=(4, 15);

/// Has Gmsh run `geo` and then `epilogue`, mesh the model if it `must_mesh`, and save the mesh as `msh`.
pub fn run([geo, epilogue]: [&Path; 2], must_mesh: bool, msh: &Path) -> Result<Log, ReadError> {
    let text = |path: &Path| {
        let text = path.to_str().and_then(|text| CString::new(text).ok());
        text.ok_or_else(|| ReadError::new("Gmsh's library takes only paths in UTF-8", "rename it"))
    };
    let (geo, epilogue, msh) = (text(geo)?, text(epilogue)?, text(msh)?);
    let gmsh = Gmsh::start();
    check(&gmsh.version())?;
    Ok(gmsh.mesh(&geo, &epilogue, must_mesh, &msh))
}

fn check(version: &str) -> Result<(), ReadError> {
    let mut numbers = version.split(['.', '-']).map(|part| part.parse().ok());
    let release = numbers.next().flatten().zip(numbers.next().flatten());
    if release.is_some_and(|release| SUPPORTED.contains(&release)) {
        return Ok(());
    }
    let [first, last] = [SUPPORTED.start(), SUPPORTED.end()].map(|(a, b)| format!("{a}.{b}"));
    Err(ReadError::new(
        format!("Gmsh's library is version {version}, and augks can drive only {first} to {last}"),
        "use the gmsh program, of any version: set the environment variable AUGKS_GMSH=gmsh, or \
         build augks without the feature `libgmsh`",
    ))
}

/// The initialised library. Its state is global, so only one of these exists at a time.
struct Gmsh {
    _lock: MutexGuard<'static, ()>,
}

impl Gmsh {
    fn start() -> Self {
        static LOCK: Mutex<()> = Mutex::new(());
        type Declared = unsafe extern "C" fn(c_int, *mut *mut c_char, c_int, *mut c_int);
        type Widened = unsafe extern "C" fn(c_int, *mut *mut c_char, c_int, usize, *mut c_int);
        let _lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the version cannot be asked before this call, whose arguments depend on it. They
        // are (argc, argv, read_config, error) at first, and later (argc, argv, read_config, run,
        // error). Five zeros suit both: `error` may be null, and in C's calling conventions a
        // spare argument is harmless.
        unsafe {
            let initialize = std::mem::transmute::<Declared, Widened>(sys::gmshInitialize);
            initialize(0, null_mut(), 0, 0, null_mut());
        }
        Self { _lock }
    }

    fn version(&self) -> String {
        let mut version = null_mut();
        // SAFETY: the name ends in a zero, and Gmsh leaves `version` null or gives it a text of its own.
        unsafe {
            sys::gmshOptionGetString(c"General.Version".as_ptr(), &mut version, &mut 0);
            take(version).unwrap_or("unknown".into())
        }
    }

    fn mesh(&self, geo: &CStr, epilogue: &CStr, must_mesh: bool, msh: &CStr) -> Log {
        let mut codes = [0; 4];
        // SAFETY: the version is one of `SUPPORTED`, the texts end in a zero, and every pointer outlives
        // its call.
        unsafe {
            let set = |name: &CStr, value| sys::gmshOptionSetNumber(name.as_ptr(), value, &mut 0);
            set(c"General.Terminal", 0.0);
            // Errors are then logged, as the program logs them, and not thrown from one of Gmsh's
            // threads.
            set(c"General.AbortOnError", 0.0);
            sys::gmshLoggerStart(&mut 0);
            sys::gmshOpen(geo.as_ptr(), &mut codes[0]);
            sys::gmshMerge(epilogue.as_ptr(), &mut codes[1]);
            if must_mesh {
                sys::gmshModelMeshGenerate(3, &mut codes[2]);
            }
            sys::gmshWrite(msh.as_ptr(), &mut codes[3]);
        }
        let code = codes.into_iter().find(|&code| code != 0);
        Log {
            text: self.close_log().join("\n"),
            failure: code.map(|code| format!("error code {code}")),
        }
    }

    fn close_log(&self) -> Vec<String> {
        let (mut lines, mut count) = (null_mut(), 0);
        // SAFETY: Gmsh gives an array of `count` texts, which are the caller's to free, as is the array.
        unsafe {
            sys::gmshLoggerGet(&mut lines, &mut count, &mut 0);
            let log = (0..count).filter_map(|line| take(*lines.add(line)));
            let log = log.collect();
            sys::gmshFree(lines.cast());
            sys::gmshLoggerStop(&mut 0);
            log
        }
    }
}

impl Drop for Gmsh {
    fn drop(&mut self) {
        // SAFETY: it has been initialised, and nothing else is using it.
        unsafe { sys::gmshFinalize(&mut 0) }
    }
}

/// Copies a C string that Gmsh returned, and frees it.
///
/// # Safety
///
/// `text` is null, or ends in a zero and was allocated by Gmsh for the caller.
unsafe fn take(text: *mut c_char) -> Option<String> {
    // SAFETY: as the caller promises.
    (!text.is_null()).then(|| unsafe {
        let copy = CStr::from_ptr(text).to_string_lossy().into_owned();
        sys::gmshFree(text.cast());
        copy
    })
}
