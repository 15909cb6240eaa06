//! The time and memory of loading a case, at about 100,000 and 1,000,000 cells:
//! `cargo bench --bench reading`. It needs Linux, which says what a process has used.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
#[path = "../tests/suite"]
mod suite {
    pub mod solids;
    pub mod support;
}

use augks::Case;
use std::error::Error;
use std::process::Command;
use std::{env, fs};
use suite::solids::{Blocks, Solid};
use suite::support::{self, Fill, Grid, Sandbox};

const CASE: &str = r#"(
    mesh: "mesh.msh",
    gas: Argon,
    flow: (temperature: 273, knudsen: 0.001),
    boundaries: {"wall": Wall(temperature: 273)},
)"#;

/// The most that the time or the memory of a cell may grow by, with ten times the cells.
const MOST_GROWTH: f64 = 1.3;

/// The cells of a square with this many triangles along a side, and its file.
fn triangles(side: usize) -> (usize, String) {
    (2 * side * side, square(side, Fill::Triangles))
}

/// The cells of a square with this many quadrilaterals along a side, and its file.
fn quadrilaterals(side: usize) -> (usize, String) {
    (side * side, square(side, Fill::Quadrilaterals))
}

fn square(side: usize, fill: Fill) -> String {
    let grid = Grid {
        sides: ["wall"; 4],
        ..Grid::new(side, side, fill)
    };
    grid.msh(|s, t| [s, t])
}

/// The cells of a cube with this many hexahedra along a side, and its file.
fn hexahedra(side: usize) -> (usize, String) {
    let mut blocks = Blocks::default();
    blocks.add([side; 3], Solid::Hexahedra, |at| at, |_| false);
    (side.pow(3), blocks.msh(|_| "wall"))
}

/// Loads `case`, and prints the seconds on the processor and the most bytes held.
fn load(case: &str) -> Result<(), Box<dyn Error>> {
    let _case = Case::load(case)?;
    let after = |file: &str, label: &str| -> Option<f64> {
        let text = fs::read_to_string(format!("/proc/self/{file}")).ok()?;
        text.split_once(label)?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let (nanoseconds, kilobytes) = after("schedstat", "")
        .zip(after("status", "VmHWM:"))
        .ok_or("/proc does not say what this process has used")?;
    println!("{} {}", 1e-9 * nanoseconds, 1024.0 * kilobytes);
    Ok(())
}

/// The seconds and the bytes for each cell, each the least of three loads in a process of its own.
fn measure(kind: &str, (cells, mesh): (usize, String)) -> Result<[f64; 2], Box<dyn Error>> {
    let sandbox = Sandbox::with_case(CASE, &mesh);
    let mut least = [f64::INFINITY; 2];
    for _ in 0..3 {
        let mut command = Command::new(env::current_exe()?);
        // The solve that would follow need not fit.
        command.env("AUGKS_MEMORY_GB", "30");
        let output = command.arg("load").arg(sandbox.path("case.ron")).output()?;
        if !output.status.success() {
            return Err(String::from_utf8(output.stderr)?.into());
        }
        let figures = String::from_utf8(output.stdout)?;
        for (least, figure) in least.iter_mut().zip(figures.split_whitespace()) {
            *least = least.min(figure.parse()?);
        }
    }
    let [seconds, bytes] = least;
    let (file, peak) = (mesh.len() as f64 / 1e6, bytes / 1e6);
    println!("{cells:>9} {kind}: a file of {file:.0} MB, {seconds:.2} s, {peak:.0} MB at most");
    Ok(least.map(|figure| figure / cells as f64))
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, mode, case] = &env::args().collect::<Vec<_>>()[..]
        && mode == "load"
    {
        return load(case);
    }
    let kinds = [
        ("triangles", triangles as fn(_) -> _, [224, 708]),
        ("quadrilaterals", quadrilaterals, [316, 1000]),
        ("hexahedra", hexahedra, [47, 100]),
    ];
    for (kind, mesh, [small, large]) in kinds {
        let (small, large) = (measure(kind, mesh(small))?, measure(kind, mesh(large))?);
        if (0..2).any(|figure| large[figure] > MOST_GROWTH * small[figure]) {
            return Err("the growth is not linear".into());
        }
    }
    Ok(())
}
