//! The sections of format 4.1, where elements take their physical numbers from their entity.

use super::contents::Contents;
use super::element::ElementType;
use super::scanner::Scanner;
use crate::mesh::error::ReadError;
use std::collections::HashMap;

/// The most groups that one entity may be in. It keeps memory linear in the size of the file.
const GROUP_LIMIT: usize = 64;

/// The physical numbers of each point, curve, surface and volume, by dimension and tag.
#[derive(Default)]
pub struct Entities(HashMap<(usize, i64), Vec<i64>>);

impl Entities {
    /// Reads `$Entities` or `$PartitionedEntities`.
    pub fn read(&mut self, scanner: &mut Scanner, partitioned: bool) -> Result<(), ReadError> {
        if partitioned {
            let _partitions = scanner.size()?;
            let ghosts = scanner.count()?;
            scanner.skip_ints(2 * ghosts)?;
        }
        let counts = [
            scanner.count()?,
            scanner.count()?,
            scanner.count()?,
            scanner.count()?,
        ];
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = scanner.int()?;
                let mut parent_dimension = dimension;
                if partitioned {
                    parent_dimension = scanner.dimension()?;
                    let _parent = scanner.int()?;
                    let _partitions = list(scanner)?;
                }
                // A point has a position, and the others a bounding box.
                scanner.skip_reals(if dimension == 0 { 3 } else { 6 })?;
                let groups = list(scanner)?;
                if groups.len() > GROUP_LIMIT {
                    return Err(scanner.error(
                        format!("entity {tag} is in more than {GROUP_LIMIT} physical groups"),
                        "remove the `Physical` groups that the case does not use",
                    ));
                }
                if dimension > 0 {
                    let _bounding_entities = list(scanner)?;
                }
                // A cut between partitions repeats the groups of the surface that it cuts.
                if parent_dimension == dimension {
                    self.0.insert((dimension, tag), groups);
                }
            }
        }
        Ok(())
    }
}

/// Reads `$Nodes`: blocks of tags followed by their positions.
pub fn nodes(scanner: &mut Scanner, contents: &mut Contents) -> Result<(), ReadError> {
    let (blocks, total) = counts(scanner)?;
    contents.expect_nodes(scanner, total)?;
    for _ in 0..blocks {
        let dimension = scanner.dimension()?;
        let _entity = scanner.int()?;
        let parameters = if scanner.int()? == 0 { 0 } else { dimension };
        let count = scanner.count()?;
        contents.expect_nodes(scanner, count)?;
        let tags: Result<Vec<u64>, _> = (0..count).map(|_| scanner.size()).collect();
        for tag in tags? {
            contents.read_node(scanner, tag)?;
            scanner.skip_reals(parameters)?;
        }
    }
    Ok(())
}

/// Reads `$Elements`: blocks of elements of one type on one entity.
pub fn elements(
    scanner: &mut Scanner,
    contents: &mut Contents,
    entities: &Entities,
) -> Result<(), ReadError> {
    let (blocks, total) = counts(scanner)?;
    contents.expect_elements(scanner, total, 1)?;
    for _ in 0..blocks {
        let entity = (scanner.dimension()?, scanner.int()?);
        let groups = entities.0.get(&entity).map_or(&[][..], Vec::as_slice);
        let kind = ElementType::read(scanner)?;
        let count = scanner.count()?;
        contents.expect_elements(scanner, count, groups.len())?;
        for _ in 0..count {
            let _tag = scanner.size()?;
            contents.read_element(scanner, kind, groups, Scanner::size)?;
        }
    }
    Ok(())
}

/// Reads the first line of a section: the number of blocks, and the total number of entries.
fn counts(scanner: &mut Scanner) -> Result<(usize, usize), ReadError> {
    let counts = (scanner.count()?, scanner.count()?);
    let _tag_range = (scanner.size()?, scanner.size()?);
    Ok(counts)
}

/// Reads a count, and then that many `int`s.
fn list(scanner: &mut Scanner) -> Result<Vec<i64>, ReadError> {
    (0..scanner.count()?).map(|_| scanner.int()).collect()
}
