//! The sections of format 2.2, where each element carries its physical number.

use super::contents::Contents;
use super::element::ElementType;
use super::scanner::Scanner;
use crate::mesh::error::ReadError;

/// Reads `$Nodes`, where each node has a tag and a position. `$ParametricNodes` adds an entity and
/// parametric coordinates.
pub fn nodes(
    scanner: &mut Scanner,
    contents: &mut Contents,
    parametric: bool,
) -> Result<(), ReadError> {
    let count = scanner.text_count()?;
    contents.expect_nodes(scanner, count)?;
    for _ in 0..count {
        let tag = node_tag(scanner)?;
        contents.read_node(scanner, tag)?;
        if parametric {
            let dimension = scanner.dimension()?;
            scanner.skip_ints(1)?;
            // Only curves and surfaces have parameters.
            scanner.skip_reals(dimension % 3)?;
        }
    }
    Ok(())
}

/// Reads `$Elements`. A text file repeats the type and the count of labels on each line, and a
/// binary file gives them once for a run of elements.
pub fn elements(scanner: &mut Scanner, contents: &mut Contents) -> Result<(), ReadError> {
    let mut left = scanner.text_count()?;
    contents.expect_elements(scanner, left, 1)?;
    let is_binary = scanner.binary.is_some();
    while left > 0 {
        scanner.skip_ints(usize::from(!is_binary))?;
        let kind = ElementType::read(scanner)?;
        let run = if is_binary { scanner.int_count()? } else { 1 };
        contents.expect_elements(scanner, run, 1)?;
        // The labels are the group, the entity, the count of partitions and then the partitions.
        let labels = scanner.int_count()?;
        contents.is_partitioned |= labels > 3;
        for _ in 0..run {
            scanner.skip_ints(usize::from(is_binary))?;
            let group = if labels > 0 { scanner.int()? } else { 0 };
            scanner.skip_ints(labels.saturating_sub(1))?;
            contents.read_element(scanner, kind, &[group], node_tag)?;
        }
        left = left.saturating_sub(run);
    }
    contents.resolve_group_zero();
    Ok(())
}

/// Reads a node tag. Gmsh wraps a tag above 2³¹ to a negative one, which still identifies the node.
fn node_tag(scanner: &mut Scanner) -> Result<u64, ReadError> {
    scanner.int().map(i64::cast_unsigned)
}
