//! Which of the mesh's physical groups the case lists as boundaries, and whether they fit together.

use crate::base::position;
use crate::boundary::{Boundary, StencilRule};
use crate::input::item::{Item, all};
use crate::mesh::{Contact, Defect, Directory, Face, Mesh, Shared, entity};

/// What the case says of one group.
#[derive(Clone)]
pub struct Listing<'a> {
    /// Its entry, or the `partner` that names it.
    pub item: Item<'a>,
    /// `None` if it had an error.
    pub condition: Option<Boundary>,
}

/// The groups of faces of a mesh, known by their places in [`Mesh::groups`].
pub struct BoundaryTable<'a> {
    pub mesh: &'a Mesh,
    directory: Directory<'a>,
    /// The names of those that are on the boundary.
    boundaries: Vec<&'a str>,
    pub listed: Vec<Option<Listing<'a>>>,
    /// The boundaries that unknown names seem to be misspellings of.
    misspelt: Vec<&'a str>,
}

impl<'a> BoundaryTable<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let groups = || mesh.groups.iter();
        let boundaries = groups().filter(|group| group.is_boundary());
        Self {
            mesh,
            directory: Directory::new(groups().map(|group| (&*group.name, group.tag))),
            boundaries: boundaries.map(|group| &*group.name).collect(),
            listed: vec![None; mesh.groups.len()],
            misspelt: Vec::new(),
        }
    }

    pub fn name(&self, group: usize) -> &'a str {
        self.directory.names[group]
    }

    /// The faces that are the group's own.
    pub fn faces(&self, group: usize) -> &'a [Face] {
        let patch = self.mesh.groups[group].patch;
        patch.map_or(&[], |patch| {
            &self.mesh.faces[self.mesh.patches[patch.index()].faces.clone()]
        })
    }

    /// The boundary with this name or number. If there is none, `item` is refused.
    pub fn find(&mut self, name: &str, item: Item) -> Option<usize> {
        let dimension = self.mesh.dimension;
        let (face, cell) = (entity(dimension - 1), entity(dimension));
        let missing = format!("the mesh has no boundary \"{name}\"");
        match self.directory.find(name) {
            Some(group) if self.mesh.groups[group].is_boundary() => Some(group),
            Some(_) => {
                let hole = match dimension {
                    1 => "end the mesh there",
                    2 => "cut a hole along it, as with `Plane Surface(1) = {1, 2};`",
                    _ => {
                        "cut the body out, as with `BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }`"
                    }
                };
                item.refuse(
                    format!("{missing}: that `Physical {face}` is inside the gas, or away from it"),
                    format!("remove this entry, or to make it a wall {hole}"),
                )
            }
            None => {
                let what = "the mesh's boundaries";
                let (likely, mut remedy) = item.report.suggest(name, what, &self.boundaries);
                self.misspelt.extend(likely);
                if likely.is_none() && self.mesh.zones.iter().any(|zone| zone.name == name) {
                    remedy +=
                        &format!("; \"{name}\" is a `Physical {cell}`, which needs no condition");
                } else if !name.is_ascii() {
                    remedy += "; if a name looks garbled, save the case and the .geo file as UTF-8";
                }
                item.refuse(missing, remedy)
            }
        }
    }

    /// The condition of each patch. One that has none is reported at `boundaries`.
    pub fn conditions(&self, boundaries: Item) -> Option<Vec<Boundary>> {
        let groups = self.mesh.groups.iter().enumerate();
        let overlaps = groups
            .flat_map(|(index, group)| group.shared.iter().map(move |shared| (index, shared)));
        let overlaps = all(overlaps.map(|(group, shared)| self.check_overlap(group, shared)));
        let contacts = self.mesh.contacts.iter();
        let contacts = all(contacts.map(|contact| self.check_contact(contact, boundaries)));

        let patches = self.mesh.groups.iter().zip(&self.listed);
        let patches = patches.filter(|(group, _)| group.patch.is_some());
        let conditions = all(
            patches.map(|(group, listing)| match (listing, &*group.name) {
                (Some(listing), _) => listing.condition.clone(),
                (None, name) if contacts.is_none() || self.misspelt.contains(&name) => None,
                (None, name) => boundaries.refuse_key(
                    format!("the mesh's boundary \"{name}\" has no condition"),
                    format!(
                        "add one, such as `\"{name}\": Wall(temperature: 273)` or `Freestream`"
                    ),
                ),
            }),
        );
        overlaps.and(contacts).and(conditions)
    }

    /// Faces may be in two listed groups if the two have the same condition.
    fn check_overlap(&self, group: usize, shared: &Shared) -> Option<()> {
        let (Some(listing), Some(owner)) = (&self.listed[group], &self.listed[shared.with]) else {
            return Some(());
        };
        let (first, second) = (self.name(shared.with), self.name(group));
        let condition = listing.condition.as_ref()?;
        if condition == owner.condition.as_ref()?
            && condition.properties().stencil != StencilRule::Periodic
        {
            listing.item.report.warn(format!(
                "{} of the faces of \"{second}\" are also in \"{first}\", which is listed first. \
                 Their loads are reported only under \"{first}\".",
                shared.faces
            ));
            return Some(());
        }
        let kind = entity(self.mesh.dimension - 1);
        listing.item.refuse(
            format!(
                "the boundary face at {} is in two physical groups with different conditions, \
                 \"{first}\" and \"{second}\"",
                position(&shared.at, self.mesh.dimension)
            ),
            format!(
                "list that {} in only one `Physical {kind}(\"name\") = {{...}};`, or leave one of \
                 the two groups out of `boundaries`",
                kind.to_lowercase()
            ),
        )
    }

    /// Separate pieces may touch only where the case plainly means them to.
    fn check_contact(&self, contact: &Contact, boundaries: Item) -> Option<()> {
        let is_meant = |&group: &usize| {
            self.listed[group].as_ref().is_some_and(|listing| {
                listing
                    .condition
                    .as_ref()
                    .is_none_or(|side| !side.properties().is_open())
            })
        };
        let [first, second] = contact.groups;
        if first != second && contact.groups.iter().all(is_meant) {
            return Some(());
        }
        let defect = Defect::Unjoined { at: contact.at };
        let (first, second) = (self.name(first), self.name(second));
        boundaries.refuse_key(
            format!(
                "{}, where \"{first}\" lies against \"{second}\"",
                defect.cause(self.mesh.dimension)
            ),
            format!(
                "{}. For a thin wall between them, give each side a group of its own and a `Wall`",
                defect.remedy(self.mesh.dimension)
            ),
        )
    }
}
