//! What the name of a boundary says that it is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Wall,
    /// A wall that slides.
    MovingWall,
    FarField,
    Inlet,
    Outlet,
    Vacuum,
    Symmetry,
    Axis,
    /// A periodic side, with the index of its partner once that has been found.
    Periodic(Option<usize>),
    /// The other side of a `Periodic`.
    Partner,
}

/// The words in a name that suggest each role. One that ends in `-` is a prefix, and one that also starts with it may
/// be anywhere in a word. The first role that matches is taken, so that an "inlet wall" is a wall.
const KEYWORDS: [(Role, &str); 10] = [
    (Role::MovingWall, "lid moving- sliding-"),
    (Role::Periodic(None), "-periodic- cyclic-"),
    (Role::Symmetry, "sym- -symmetr- mirror- empty"),
    (Role::Wall, "-wall- body plate- solid paroi- wand pared-"),
    (Role::Axis, "-axis- axe -achse- centreline centerline"),
    (Role::Vacuum, "-vacuum- vac space -pump- turbo- cryo- sink"),
    (
        Role::FarField,
        "far -farfield- -freestream- free ambient infinity open",
    ),
    (
        Role::Inlet,
        "in -inlet- -inflow- entry entrance upstream reservoir feed- supply source leak inject-",
    ),
    (
        Role::Outlet,
        "out -outlet- -outflow- exit exhaust downstream",
    ),
    (
        Role::Wall,
        "nozzle cylinder sphere aerofoil airfoil wing capsule satellite baffle-",
    ),
];

/// The role that a name such as `far_field`, `InletWall` or `sym1` suggests.
pub fn named(name: &str) -> Option<Role> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for character in name.chars() {
        if character.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        last = character;
    }
    let is_in_name = |keyword: &str| {
        let mut words = spaced.split(|character: char| !character.is_alphabetic());
        words.any(|word| match keyword.strip_suffix('-') {
            Some(start) => start
                .strip_prefix('-')
                .map_or(word.starts_with(start), |part| word.contains(part)),
            None => word == keyword,
        })
    };
    let mut roles = KEYWORDS.into_iter();
    match roles
        .find(|(_, keywords)| keywords.split(' ').any(is_in_name))?
        .0
    {
        // An axis of symmetry is an axis.
        Role::Symmetry if ["-axis-", "-achse-", "axe"].into_iter().any(is_in_name) => {
            Some(Role::Axis)
        }
        role => Some(role),
    }
}
