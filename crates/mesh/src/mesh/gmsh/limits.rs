//! How large a mesh may be. What a file declares is checked before anything is allocated for it.

use super::scanner::Scanner;
use crate::mesh::error::ReadError;

/// The size of the largest file that is read, in megabytes.
pub const SIZE_LIMIT_MB: u64 = 4096;

/// The limit on the number of nodes, and on that of elements. It keeps face indices within 32 bits.
const COUNT_LIMIT: usize = 100_000_000;

/// The bytes that reading and connecting take for a node, for an element, and for each further
/// group of an element. They are measured on hexahedra, which take the most.
const NODE_BYTES: f64 = 70.0;
const ELEMENT_BYTES: f64 = 750.0;
const REPEAT_BYTES: f64 = 100.0;

const COARSEN: &str = "make a coarser mesh, as with `Mesh.MeshSizeFactor = 2;`, or mesh half of \
                       the model and give it a `Symmetry`";

/// How much a file holds.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub bytes: u64,
    pub nodes: usize,
    pub elements: usize,
    /// The number of extra copies of elements that are in several groups.
    pub repeats: usize,
}

impl Size {
    /// Refuses a size that is past the limits, or needs more than `memory` bytes.
    pub fn check(self, memory: f64) -> Result<(), ReadError> {
        let elements = self.elements.saturating_add(self.repeats);
        for (count, what) in [(self.nodes, "nodes"), (elements, "elements")] {
            if count > COUNT_LIMIT {
                let cause =
                    format!("the mesh declares {count} {what}, over the limit of {COUNT_LIMIT}");
                return Err(ReadError::new(cause, COARSEN));
            }
        }
        let need = (self.bytes as f64).max(
            NODE_BYTES * self.nodes as f64
                + ELEMENT_BYTES * self.elements as f64
                + REPEAT_BYTES * self.repeats as f64,
        );
        if need > memory {
            let cause = format!(
                "reading the mesh needs at least {:.2} GB of memory, and only {:.2} GB is to be had",
                need / 1e9,
                memory / 1e9
            );
            return Err(ReadError::new(cause, COARSEN));
        }
        Ok(())
    }

    /// Like [`Size::check`], for the count that `scanner` has just read.
    pub fn check_at(self, scanner: &Scanner, memory: f64) -> Result<(), ReadError> {
        self.check(memory)
            .map_err(|error| scanner.error(error.cause, error.remedy))
    }
}
