//! The checkpoint of a run on a derived mesh.
//!
//! The run's own sections are kept under other names, with the places of the derived cells and faces. Beside
//! them are the few sections that describe the run on the user's mesh.

use super::problem::DerivedProblem;
use super::results;
use crate::base::checkpoint::{
    AID, CheckpointError, CheckpointWriter, Numbers, Sink, Source, flatten, items, rows,
};
use crate::base::{Vec3, pair};
use crate::gas::Primitive;
use crate::mesh::Mesh;
use std::ops::ControlFlow;

const PREFIX: &str = "derived.";
/// The sections of the places of the cells and of the boundary faces.
const PLACES: [&str; 2] = ["cells", "faces"];
/// The sections that do not depend on the mesh, and that are read without the solver.
const SHARED: [&str; 4] = [
    "iterations.continuum",
    "iterations.kinetic",
    "residual",
    "time",
];
const STATES: &str = "cells.state";
/// How far a place may move, as a share of the size of the mesh.
const TOLERANCE: f64 = 1e-9;

/// The name in the file of one of the run's sections. An aid stays an aid.
fn renamed(name: &str) -> String {
    match name.strip_prefix(AID) {
        Some(rest) => format!("{AID}{PREFIX}{rest}"),
        None if SHARED.contains(&name) => name.to_owned(),
        None => format!("{PREFIX}{name}"),
    }
}

/// The centre of each cell, and for each boundary face the point half way to its cell's centre.
fn places(mesh: &Mesh) -> [Vec<Vec3>; 2] {
    let faces = mesh.faces[mesh.interior_faces..].iter();
    [
        mesh.cells.iter().map(|cell| cell.center).collect(),
        faces
            .map(|face| 0.5 * (face.center + mesh[face.owner].center))
            .collect(),
    ]
}

/// A checkpoint, as the run on the derived mesh reads it.
pub struct DerivedSource<'a>(pub &'a dyn Source);

impl Source for DerivedSource<'_> {
    fn has(&self, name: &str) -> bool {
        self.0.has(&renamed(name))
    }

    fn get(&self, name: &str, most: usize) -> Result<Vec<f64>, CheckpointError> {
        self.0.get(&renamed(name), most)
    }
}

impl DerivedSource<'_> {
    /// Whether the checkpoint is of a run on a derived mesh.
    pub fn is_present(&self) -> bool {
        self.has(PLACES[0])
    }

    /// For each saved cell and boundary face, the index of the same one in `mesh`.
    pub fn matches(&self, mesh: &Mesh) -> Result<[Vec<u32>; 2], CheckpointError> {
        let (own, (low, high)) = (places(mesh), mesh.bounds());
        let [cells, faces] = [0, 1].map(|kind| {
            let saved: Vec<Vec3> =
                items(self, PLACES[kind], own[kind].len()..=own[kind].len()).ok()?;
            pair(&saved, &own[kind], |_| TOLERANCE * (high - low).norm()).ok()
        });
        cells.zip(faces).map(<[_; 2]>::from).ok_or_else(unlike)
    }
}

/// The error for a checkpoint whose derived mesh is not the one that the case now has.
pub fn unlike() -> CheckpointError {
    CheckpointError::Damaged("it was solved on a mesh that was mended in another way, so it can serve only for --start-from".into())
}

/// Keeps the checkpoints of a run on a derived mesh.
pub struct DerivedWriter<'a> {
    pub derived: &'a DerivedProblem,
    pub writer: &'a mut dyn CheckpointWriter,
}

impl CheckpointWriter for DerivedWriter<'_> {
    fn wants(&self, is_last: bool) -> bool {
        self.writer.wants(is_last)
    }

    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        let derived = self.derived;
        self.writer.keep(&mut |sink| {
            let sink = &mut DerivedSink { derived, sink };
            for (name, places) in PLACES.into_iter().zip(places(&derived.problem.mesh)) {
                sink.put(name, Numbers::Double(&flatten(places)));
            }
            save(sink)
        })
    }
}

struct DerivedSink<'a> {
    derived: &'a DerivedProblem,
    sink: &'a mut dyn Sink,
}

impl Sink for DerivedSink<'_> {
    fn put(&mut self, name: &str, numbers: Numbers) {
        self.sink.put(&renamed(name), numbers);
        if let (STATES, Numbers::Double(numbers)) = (name, numbers) {
            let states: Vec<Primitive> = rows(numbers);
            self.sink.put(
                STATES,
                Numbers::Double(&flatten(results::states(self.derived, &states))),
            );
        }
    }
}
