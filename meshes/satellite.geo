// A satellite of 0.3 by 0.1 by 0.1 m along x, with a solar panel on each side at its tail, in
// tetrahedra. Mesh it with: gmsh -3 satellite.geo

SetFactory("OpenCASCADE");
DefineConstant[
  fine = 0.06,  // the size of the cells on the satellite
  coarse = 0.2  // and on the far field
];

Box(1) = {-0.15, -0.05, -0.05, 0.3, 0.1, 0.1};
Box(2) = {0.03, -0.005, -0.25, 0.12, 0.01, 0.5};
Box(3) = {-0.35, -0.25, -0.42, 0.75, 0.5, 0.84};
BooleanDifference(4) = { Volume{3}; Delete; }{ Volume{1, 2}; Delete; };

body[] = Surface In BoundingBox{-0.2, -0.1, -0.3, 0.2, 0.1, 0.3};
far[] = Abs(Boundary{ Volume{4}; });
far[] -= body[];
MeshSize{ PointsOf{ Surface{far[]}; } } = coarse;
MeshSize{ PointsOf{ Surface{body[]}; } } = fine;

Physical Surface("satellite") = {body[]};
Physical Surface("farfield") = {far[]};
Physical Volume("gas") = {4};
