//! The sections of format 2.2, where each element carries its physical number.

use super::contents::Contents;
use super::element::ElementType;
use super::scanner::Scanner;
use crate::mesh::error::Fault;

/// `$Nodes`: a tag and a position each. `$ParametricNodes` adds an entity and a place on it.
pub fn nodes(
    scanner: &mut Scanner,
    contents: &mut Contents,
    parametric: bool,
) -> Result<(), Fault> {
    for _ in 0..scanner.text_count()? {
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

/// `$Elements`. Text repeats the type and the count of labels on each line, and binary gives them
/// once for a run of elements.
pub fn elements(scanner: &mut Scanner, contents: &mut Contents) -> Result<(), Fault> {
    let mut left = scanner.text_count()?;
    let is_binary = scanner.binary.is_some();
    while left > 0 {
        scanner.skip_ints(usize::from(!is_binary))?;
        let kind = ElementType::read(scanner)?;
        let run = if is_binary { scanner.int_count()? } else { 1 };
        let labels = scanner.int_count()?;
        for _ in 0..run {
            scanner.skip_ints(usize::from(is_binary))?;
            let group = if labels > 0 { scanner.int()? } else { 0 };
            scanner.skip_ints(labels.saturating_sub(1))?;
            contents.read_element(scanner, kind, &[group], node_tag)?;
        }
        left = left.saturating_sub(run);
    }
    Ok(())
}

fn node_tag(scanner: &mut Scanner) -> Result<u64, Fault> {
    let tag = scanner.int()?;
    u64::try_from(tag).map_err(|_| scanner.damaged(format!("a node has the negative tag {tag}")))
}
