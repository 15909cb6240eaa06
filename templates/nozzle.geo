// A converging-diverging nozzle and the start of its plume, above the x axis, with the throat at x = 0.
// It is a round nozzle in an axisymmetric case, and half of a plane one if "axis" is a Symmetry.
//
//   augks init nozzle.geo > nozzle.ron    writes a case that meshes this file

DefineConstant[
  throat = 0.5e-3,  // the radius of the throat, in metres

  // These are in radii of the throat.
  chamber = 3,      // the radius of the inlet
  lip = 3.5,        // the radius of the exit
  lead = 3,         // the length of the straight chamber
  plume = 12,       // how far the mesh reaches beyond the exit

  converging = 35,  // the half angles of the two cones, in degrees
  diverging = 18,

  across = 20,      // cells from the axis to the wall
  thinning = 8,     // how many times thinner the cell on the wall is than that on the axis
  step = 0.2        // the length of the cells in the nozzle, in radii of the throat
];
r = throat; in = converging * Pi / 180; out = diverging * Pi / 180;

// The stations along the wall: the inlet, the chamber's end, the two ends of the arc that rounds the
// throat, and the lip. The arc has the throat's own radius.
y[] = {chamber, chamber, 2 - Cos(in), 2 - Cos(out), lip};
x[] = {0, 0, -Sin(in), Sin(out), 0};
x[1] = x[2] - (y[1] - y[2]) / Tan(in);
x[0] = x[1] - lead;
x[4] = x[3] + (y[4] - y[3]) / Tan(out);
If (y[1] <= y[2] || y[4] <= y[3])
  Error("`chamber` must be over %g and `lip` over %g, to be wider than the throat's arc", y[2], y[3]);
  Abort;
EndIf

// A block of quadrilaterals lies between each station and the next. Curves 10 + i cross the gas,
// 20 + i are the axis, and 30 + i the wall.
Point(1) = {0, 2 * r, 0};
For i In {0:4}
  Point(20 + i) = {x[i] * r, 0, 0};
  Point(30 + i) = {x[i] * r, y[i] * r, 0};
  Line(10 + i) = {30 + i, 20 + i};
  Transfinite Curve{10 + i} = across + 1 Using Progression thinning^(1 / (across - 1));
EndFor
Line(30) = {30, 31}; Line(31) = {31, 32}; Circle(32) = {32, 1, 33}; Line(33) = {33, 34};
density[] = {0.5, 1, 2.5, 1};
For i In {0:3}
  Line(20 + i) = {20 + i, 21 + i};
  Transfinite Curve{20 + i, 30 + i} = 1 + Ceil(density[i] * (x[i + 1] - x[i]) / step);
  Curve Loop(10 + i) = {10 + i, 20 + i, -(11 + i), -(30 + i)};
  Plane Surface(10 + i) = {10 + i};
  Transfinite Surface{10 + i};
  Recombine Surface{10 + i};
EndFor

// The plume is in triangles, which grow away from the lip.
far = (x[4] + plume) * r; top = (lip + plume / 2) * r; coarse = plume * r / 10;
Point(40) = {far, 0, 0, coarse}; Point(41) = {far, top, 0, coarse}; Point(42) = {x[4] * r, top, 0, coarse};
MeshSize{24} = 2 * step * r; MeshSize{34} = 0.3 * step * r;
Line(40) = {24, 40}; Line(41) = {40, 41}; Line(42) = {41, 42}; Line(43) = {42, 34};
Curve Loop(14) = {14, 40:43};
Plane Surface(14) = {14};

// These are the names that the case gives conditions to. The thrust is the force on "vacuum".
Physical Curve("inlet") = {10};
Physical Curve("wall") = {30:33};
Physical Curve("axis") = {20:23, 40};
Physical Curve("vacuum") = {41:43};
Physical Surface("gas") = {10:14};
