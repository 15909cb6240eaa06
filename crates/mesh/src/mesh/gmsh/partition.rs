//! The groups that Gmsh makes for partitions when `Mesh.PartitionOldStyleMsh2` is 0.

/// The number of the user's group that a partition's group, named like
/// `_part{2}_physical{7}_dim{1}`, is a part of. It is 0 for no group, and for a cut between
/// partitions.
pub fn original_group(name: &str) -> Option<i64> {
    let (partitions, rest) = name.strip_prefix("_part{")?.split_once("}_physical{")?;
    let tag: i64 = rest.split_once("}_dim{")?.0.parse().ok()?;
    Some(if partitions.contains(',') { 0 } else { tag })
}
