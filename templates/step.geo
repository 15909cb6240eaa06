// The solids of a STEP file in a box of gas, in tetrahedra, for a stream along +x.
// The mesh is in metres, whatever the file's unit.
//
//   augks init part.geo > part.ron    writes a case that meshes this file

SetFactory("OpenCASCADE");
Merge "part.step"; // relative to this file

DefineConstant[
  // These are in lengths of the body: the longest side of the box that just holds it.
  // The distances suit a supersonic stream. A subsonic one needs more: double them, and compare.
  ahead = 1.2,   // from the body to the far field
  behind = 2,
  aside = 1.5,
  fine = 0.08,   // the size of the cells on the body
  finest = 0.02, // the smallest cell size, used where the body is tightly curved
  spread = 0.35, // how much they grow for each unit of distance from it

  half = 0       // 1 meshes only the side of greater z, for a body and a stream that are symmetric
];

solids[] = Volume{:};
If (#solids[] == 0)
  Error("The STEP file has no solid. Export closed solids from the CAD program, not surfaces");
  Abort;
EndIf
// To turn the body: Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Volume{solids[]}; }

// The box that just holds the solids: its lowest x, y and z, and then its highest.
b[] = BoundingBox Volume{solids[]};
length = Max(b[3] - b[0], Max(b[4] - b[1], b[5] - b[2]));

// A face that closes round a sharp tip would be meshed flat there, so it is cut into strips by two planes. A tip is an
// edge of no length, which touches at most two faces. Those are long and narrow, unlike the faces at a sphere's poles.
faces[] = Abs(Boundary{ Volume{solids[]}; });
corners[] = {}; strips[] = {};
For i In {0 : #faces[] - 1}
  corners[] += PointsOf{ Surface{faces[i]}; };
EndFor
For i In {0 : #faces[] - 1}
  edges[] = Abs(Boundary{ Surface{faces[i]}; });
  For j In {0 : #edges[] - 1}
    t[] = BoundingBox Curve{edges[j]};
    If (Max(t[3] - t[0], Max(t[4] - t[1], t[5] - t[2])) < 1e-4 * length)
      tip[] = PointsOf{ Curve{edges[j]}; };
      others[] = corners[]; others[] -= {tip[0], tip[0], tip[0]};
      t[] = Point{tip[0]}; c[] = CenterOfMass Surface{faces[i]}; area[] = Mass Surface{faces[i]};
      dx = c[0] - t[0]; dy = c[1] - t[1]; dz = c[2] - t[2];
      If (#corners[] - #others[] < 3 && area[0] < 8 * (dx^2 + dy^2 + dz^2))
        // The planes are made along x, and then turned onto the line from the tip to the face's centre.
        planes[] = {};
        For k In {0 : 1}
          planes[k] = news;
          Rectangle(planes[k]) = {-2 * length, -2 * length, 0, 4 * length, 4 * length};
          Rotate {{1, 0, 0}, {0, 0, 0}, (k + 0.5) * Pi / 2} { Surface{planes[k]}; }
        EndFor
        Rotate {{0, 1, 0}, {0, 0, 0}, -Atan2(dz, Hypot(dx, dy))} { Surface{planes[]}; }
        Rotate {{0, 0, 1}, {0, 0, 0}, Atan2(dy, dx)} { Surface{planes[]}; }
        Translate {t[0], t[1], t[2]} { Surface{planes[]}; }
        copy[] = Translate {0, 0, 0} { Duplicata { Surface{faces[i]}; } };
        strips[] += BooleanDifference{ Surface{copy[]}; Delete; }{ Surface{planes[]}; Delete; };
      EndIf
    EndIf
  EndFor
EndFor
If (#strips[] > 0)
  BooleanFragments{ Volume{solids[]}; Delete; }{ Surface{strips[]}; Delete; }
  solids[] = Volume{:};
EndIf

low[] = {b[0] - ahead * length, b[1] - aside * length, half ? (b[2] + b[5]) / 2 : b[2] - aside * length};
high[] = {b[3] + behind * length, b[4] + aside * length, b[5] + aside * length};
box = newv;
Box(box) = {low[], high[0] - low[0], high[1] - low[1], high[2] - low[2]};
pieces[] = BooleanDifference{ Volume{box}; Delete; }{ Volume{solids[]}; Delete; };

// A sealed cavity inside the body is left over too. It is not part of the flow.
e = 1e-3 * length;
cavities[] = Volume In BoundingBox{b[0] - e, b[1] - e, b[2] - e, b[3] + e, b[4] + e, b[5] + e};
Recursive Delete { Volume{cavities[]}; }
gas[] = Volume{:};

// The body's surfaces are those of the gas that lie in its own box.
far[] = Abs(Boundary{ Volume{gas[]}; });
wall[] = far[];
mirror[] = {};
If (half)
  mirror[] = Surface In BoundingBox{low[0] - e, low[1] - e, low[2] - e, high[0] + e, high[1] + e, low[2] + e};
  Physical Surface("symmetry") = {mirror[]};
EndIf
far[] -= Surface In BoundingBox{b[0] - e, b[1] - e, b[2] - e, b[3] + e, b[4] + e, b[5] + e};
wall[] -= {far[], mirror[]};
far[] -= mirror[];

Field[1] = Distance;
Field[1].SurfacesList = {wall[]};
Field[2] = MathEval;
Field[2].F = Sprintf("%g + %g * F1", fine * length, spread);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeFromCurvature = 12;
Mesh.LcIntegrationPrecision = 1e-3; // the default is slow with sizes from curvature
Mesh.MeshSizeMin = finest * length;

// Gmsh reads STEP into millimetres.
Mesh.ScalingFactor = 1e-3;

// These are the names that the case gives conditions to.
Physical Surface("body") = {wall[]};
Physical Surface("farfield") = {far[]};
Physical Volume("gas") = {gas[]};
