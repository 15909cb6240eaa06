//! Typed indices of cells, faces and patches.

/// The index of a cell in `Mesh::cells`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub u32);

/// The index of a face in `Mesh::faces`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub u32);

/// The index of a named boundary in `Mesh::patches`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatchId(pub u32);

macro_rules! indexable {
    ($($id:ty),*) => {$(
        impl $id {
            /// The number, for indexing an array.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
indexable!(CellId, FaceId, PatchId);
