//! The pressure, the friction and the heat along each wall.

use super::page::Page;
use super::quantities::wall_titles;
use super::slice::Plane;
use super::solid;
use super::stored::StoredResults;
use crate::base::Vec3;
use crate::io::chart::{Chart, Curve, LineStyle, extremes};
use crate::io::markup::{number, vector};
use crate::io::read::{Cells, Wall, Walls};

/// The most walls that get charts. The largest walls are chosen.
const MOST_WALLS: usize = 24;

/// A wall is slender, and is plotted against x, if its steps along x add up to this share of its length.
const SLENDER: f64 = 0.9;

/// The faces that make one curve, each with its abscissa. None breaks the line.
struct Trace {
    name: &'static str,
    faces: Vec<Option<(f64, usize)>>,
}

/// How one wall is plotted.
struct Layout {
    remark: String,
    x_title: String,
    style: LineStyle,
    traces: Vec<Trace>,
}

pub fn add(page: &mut Page, stored: &StoredResults) {
    let (walls, titles) = (&stored.walls, wall_titles(stored));
    if walls.each.is_empty() {
        return;
    }
    page.section("Walls");
    if stored.has_stream() {
        page.note("cp = (p − p∞)/q, cf = |shear|/q and ch = heat flux/(qU), where q = ρU²/2 of the reference flow.");
    }
    if stored.summary.dimension == 1 {
        return add_table(page, walls, titles);
    }
    let plane = (stored.summary.dimension == 3).then(|| Plane::through(stored));
    if let Some(plane) = &plane {
        solid::add(page, stored, plane);
    }
    let mut shown: Vec<&Wall> = walls.each.iter().collect();
    let area = |wall: &Wall| stored.summary.boundaries[&wall.name].area;
    shown.sort_by(|a, b| area(b).total_cmp(&area(a)));
    if shown.len() > MOST_WALLS {
        let all = shown.len();
        page.note(&format!(
            "These are the {MOST_WALLS} largest of {all} walls. surface.csv has them all."
        ));
    }
    for wall in shown.into_iter().take(MOST_WALLS) {
        let layout = match &plane {
            Some(plane) => in_plane(walls, wall, plane),
            None => along_line(walls, wall),
        };
        page.subsection(&wall.name);
        if !layout.remark.is_empty() {
            page.note(&layout.remark);
        }
        let chart = |(title, values): (&String, &Vec<f64>)| {
            let point = |face: &Option<(f64, usize)>| {
                face.map_or([f64::NAN; 2], |(x, face)| [x, values[face]])
            };
            let curve = |trace: &Trace| Curve {
                name: trace.name.into(),
                points: trace.faces.iter().map(point).collect(),
                style: layout.style,
            };
            Chart::new(
                title,
                &layout.x_title,
                layout.traces.iter().map(curve).collect(),
            )
            .svg()
        };
        page.drawings(titles.iter().zip(&walls.loads).map(chart));
    }
}

fn add_table(page: &mut Page, walls: &Walls, titles: [String; 3]) {
    let headings: Vec<String> = ["wall".into()].into_iter().chain(titles).collect();
    let row = |wall: &Wall, face: usize| {
        let place = format!(
            "{}, at x = {} m",
            wall.name,
            number(walls.faces.center(face).x, 5)
        );
        let values = walls.loads.iter().map(|values| number(values[face], 5));
        [place].into_iter().chain(values).collect()
    };
    let rows = walls
        .each
        .iter()
        .flat_map(|wall| wall.faces.clone().map(move |face| row(wall, face)));
    page.table(&headings, &rows.collect::<Vec<_>>());
}

/// The faces of a 3-D wall that `plane` cuts, or all of them if it cuts none.
fn in_plane(walls: &Walls, wall: &Wall, plane: &Plane) -> Layout {
    let mut faces: Vec<usize> = wall
        .faces
        .clone()
        .filter(|&face| plane.cuts(&walls.faces, face))
        .collect();
    let mut remark = format!("The faces in the plane {plane}.");
    if faces.is_empty() {
        faces = wall.faces.clone().collect();
        remark = format!("All its faces, since none is in the plane {plane}.");
    }
    let spread = |axis: usize| {
        let places = faces.iter().map(|&face| walls.faces.center(face)[axis]);
        extremes(places).map_or(0.0, |(low, high)| high - low)
    };
    let [mut along, mut up] = plane.axes();
    if spread(along) < 0.1 * spread(up) {
        (along, up) = (up, along);
    }
    let place = |face: usize| walls.faces.center(face)[along];
    faces.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let faces: Vec<_> = faces
        .into_iter()
        .map(|face| Some((place(face), face)))
        .collect();
    Layout {
        remark,
        x_title: format!("{} [m]", ["x", "y", "z"][along]),
        style: LineStyle::Dots,
        traces: by_side(walls, &faces, up),
    }
}

/// One trace for the faces that are turned towards the axis `up`, and one for the rest.
fn by_side(walls: &Walls, faces: &[Option<(f64, usize)>], up: usize) -> Vec<Trace> {
    const NAMES: [[&str; 2]; 3] = [
        ["facing +x", "facing −x"],
        ["facing +y", "facing −y"],
        ["facing +z", "facing −z"],
    ];
    let trace = |side: usize| {
        let is_own =
            |&(_, face): &(f64, usize)| usize::from(walls.normals[face][up] > 1e-9) == side;
        let mut faces: Vec<_> = faces.iter().map(|face| face.filter(is_own)).collect();
        faces.dedup();
        Trace {
            name: NAMES[up][side],
            faces,
        }
    };
    let mut traces = Vec::from([0, 1].map(trace));
    traces.retain(|trace| trace.faces.iter().any(Option::is_some));
    if let [only] = &mut traces[..] {
        only.name = "";
    }
    traces
}

/// Plots a 2-D wall against x if it is slender, and otherwise against the distance along it.
fn along_line(walls: &Walls, wall: &Wall) -> Layout {
    let cells = &walls.faces;
    let step = |face: usize| {
        cells
            .outline(face)
            .reduce(|from, to| to - from)
            .unwrap_or_default()
    };
    let all: Vec<usize> = wall.faces.clone().collect();
    let pieces: Vec<_> = all
        .chunk_by(|&a, &b| shared_point(cells, a, b).is_some())
        .map(|piece| ordered(cells, piece))
        .collect();
    let total = |of: fn(Vec3) -> f64| all.iter().map(|&face| of(step(face))).sum::<f64>();
    let is_slender = total(|step| step.x.abs()) >= SLENDER * total(|step| step.norm());

    let (mut faces, mut distance) = (Vec::new(), 0.0);
    for piece in &pieces {
        for &face in piece {
            let length = step(face).norm();
            distance += length;
            let place = if is_slender {
                cells.center(face).x
            } else {
                distance - 0.5 * length
            };
            faces.push(Some((place, face)));
        }
        faces.push(None);
    }
    if is_slender {
        return Layout {
            remark: String::new(),
            x_title: "x [m]".into(),
            style: LineStyle::Line,
            traces: by_side(walls, &faces, 1),
        };
    }
    let mut routes: Vec<_> = pieces
        .iter()
        .take(4)
        .map(|piece| route(cells, piece))
        .collect();
    if pieces.len() > routes.len() {
        routes.push("on its other pieces".into());
    }
    Layout {
        remark: format!("The distance runs {}.", routes.join(", then ")),
        x_title: "distance along the wall [m]".into(),
        style: LineStyle::Line,
        traces: vec![Trace { name: "", faces }],
    }
}

/// The point that two faces share.
fn shared_point(cells: &Cells, a: usize, b: usize) -> Option<u32> {
    cells
        .corners(a)
        .iter()
        .copied()
        .find(|corner| cells.corners(b).contains(corner))
}

/// The far end of `face` from its `neighbour`, or its corner number `lone` if it has none.
fn free_end(cells: &Cells, face: usize, neighbour: Option<&usize>, lone: usize) -> Vec3 {
    let shared = neighbour.and_then(|&other| shared_point(cells, face, other));
    let corners = cells.corners(face);
    let end = shared.map_or(lone, |shared| usize::from(corners[0] == shared));
    cells.points[corners[end] as usize]
}

fn ends(cells: &Cells, piece: &[usize]) -> [Vec3; 2] {
    [
        free_end(cells, piece[0], piece.get(1), 0),
        free_end(cells, piece[piece.len() - 1], piece.iter().nth_back(1), 1),
    ]
}

/// Orders a chain of faces from its upstream end. A closed ring starts at its least x, and goes
/// clockwise.
fn ordered(cells: &Cells, piece: &[usize]) -> Vec<usize> {
    let ([first, last], mut piece) = (ends(cells, piece), piece.to_vec());
    let is_backward = if first == last {
        let start =
            |place: usize| free_end(cells, piece[place], piece.get((place + 1) % piece.len()), 0);
        let foremost = (0..piece.len()).min_by(|&a, &b| start(a).x.total_cmp(&start(b).x));
        piece.rotate_left(foremost.unwrap_or(0));
        let cross_product = |(&a, &b): (&usize, &usize)| cells.center(a).cross(&cells.center(b)).z;
        piece
            .iter()
            .zip(piece.iter().cycle().skip(1))
            .map(cross_product)
            .sum::<f64>()
            > 0.0
    } else {
        (last.x, last.y) < (first.x, first.y)
    };
    if is_backward {
        piece.reverse();
    }
    piece
}

/// Describes in words the path of a piece of wall.
fn route(cells: &Cells, piece: &[usize]) -> String {
    let [first, last] = ends(cells, piece);
    let place = |point: Vec3| vector(point.as_slice(), 2);
    let middle = cells.center(piece[piece.len() / 2]);
    match first == last {
        true => format!("clockwise from {}, and round to there again", place(first)),
        false => format!(
            "from {} by way of {} to {}",
            place(first),
            place(middle),
            place(last)
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A wall through `points`, with the gas on its right.
    fn layout(points: &[[f64; 2]], is_closed: bool) -> Layout {
        let mut faces = Cells::default();
        faces.points = points.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect();
        let (corners, count) = (points.len(), points.len() - usize::from(!is_closed));
        (0..count).for_each(|face| faces.add([face, (face + 1) % corners].map(|end| end as u32)));
        let normal = |face: usize| {
            Vec3::z().cross(&(faces.points[(face + 1) % corners] - faces.points[face]))
        };
        let walls = Walls {
            normals: (0..count).map(normal).collect(),
            faces,
            loads: Default::default(),
            each: Vec::new(),
        };
        along_line(
            &walls,
            &Wall {
                name: String::new(),
                faces: 0..count,
            },
        )
    }

    fn placed(trace: &Trace) -> Vec<(f64, usize)> {
        trace.faces.iter().flatten().copied().collect()
    }

    #[test]
    fn a_blunt_ring_runs_from_its_nose_over_the_top() {
        let layout = layout(&[[3.0, 0.0], [0.0, 4.0], [-3.0, 0.0], [0.0, -4.0]], true);
        assert_eq!(
            placed(&layout.traces[0]),
            [(2.5, 1), (7.5, 0), (12.5, 3), (17.5, 2)]
        );
        assert!(layout.remark.contains("clockwise from (−3, 0)"));
    }

    #[test]
    fn an_open_wall_runs_downstream() {
        let layout = layout(&[[3.0, 5.0], [3.0, 4.0], [0.0, 0.0]], false);
        assert_eq!(placed(&layout.traces[0]), [(2.5, 1), (5.5, 0)]);
        assert!(
            layout
                .remark
                .contains("from (0, 0) by way of (3, 4.5) to (3, 5)")
        );
    }

    #[test]
    fn a_slender_ring_has_two_sides_against_x() {
        let layout = layout(&[[2.0, 0.0], [1.0, 0.1], [0.0, 0.0], [1.0, -0.1]], true);
        let [upper, lower] = &layout.traces[..] else {
            panic!("not two sides")
        };
        assert_eq!(
            (upper.name, placed(upper)),
            ("facing +y", vec![(0.5, 1), (1.5, 0)])
        );
        assert_eq!(
            (lower.name, placed(lower)),
            ("facing −y", vec![(1.5, 3), (0.5, 2)])
        );
    }
}
