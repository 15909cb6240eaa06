// Half of a mitred elbow of round pipe, in units of its radius. Mesh it with: gmsh -3 elbow.geo

SetFactory("OpenCASCADE");
DefineConstant[
  leg = 3,    // the length of each leg, to where the axes cross
  size = 0.33 // the size of the cells
];

// The first leg is half a pipe, cut off at the mitre. The second is its mirror image.
Cylinder(1) = {-leg, 0, 0, leg + 1, 0, 0, 1};
Box(2) = {-2 * leg, -2 * leg, 0, 2 * leg, 4 * leg, 2};
Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Volume{2}; }
BooleanIntersection(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Symmetry {1, 1, 0, 0} { Duplicata { Volume{3}; } }
Coherence;

inlet[] = Surface In BoundingBox{-leg - 0.01, -2, -1, -leg + 0.01, 2, 2};
outlet[] = Surface In BoundingBox{-2, leg - 0.01, -1, 2, leg + 0.01, 2};
mirror[] = Surface In BoundingBox{-2 * leg, -2 * leg, -0.01, 2 * leg, 2 * leg, 0.01};
wall[] = Abs(CombinedBoundary{ Volume{:}; });
wall[] -= {inlet[], outlet[], mirror[]};
MeshSize{:} = size;

Physical Surface("inlet") = {inlet[]};
Physical Surface("outlet") = {outlet[]};
Physical Surface("wall") = {wall[]};
Physical Surface("mirror") = {mirror[]};
Physical Volume("gas") = Volume{:};
