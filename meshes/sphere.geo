// A sphere of radius 1 in a stream along +x: layers of prisms on the wall, and tetrahedra beyond.
// Mesh it with: gmsh -3 sphere.geo

DefineConstant[
  fine = 0.17,  // the size of the triangles on the wall
  coarse = 1.1, // and on the far field
  layers = 10,
  first = 0.02, // the thickness of the first layer
  growth = 1.25 // the ratio of each to the one before
];

// Two spheres of eight patches each: the wall, and the far field, which is set back.
centre[] = {0, 1.2}; radius[] = {1, 4.6}; size[] = {fine, coarse};
For i In {0:1}
  p = 10 * i; c = 20 * i; x = centre[i]; r = radius[i]; h = size[i];
  Point(p + 7) = {x, 0, 0, h};
  Point(p + 1) = {x, r, 0, h}; Point(p + 2) = {x, 0, r, h}; Point(p + 3) = {x, -r, 0, h};
  Point(p + 4) = {x, 0, -r, h}; Point(p + 5) = {x - r, 0, 0, 0.7 * h}; Point(p + 6) = {x + r, 0, 0, 1.2 * h};
  For k In {0:3}
    Circle(c + 1 + k) = {p + 1 + k, p + 7, p + 1 + (k + 1) % 4};
    Circle(c + 5 + k) = {p + 5, p + 7, p + 1 + k};
    Circle(c + 9 + k) = {p + 6, p + 7, p + 1 + k};
  EndFor
  For k In {0:3}
    next = (k + 1) % 4;
    Curve Loop(p + 1 + k) = {c + 5 + next, -(c + 1 + k), -(c + 5 + k)};
    Curve Loop(p + 5 + k) = {c + 9 + k, c + 1 + k, -(c + 9 + next)};
    Surface(p + 1 + k) = {p + 1 + k} In Sphere {p + 7};
    Surface(p + 5 + k) = {p + 5 + k} In Sphere {p + 7};
  EndFor
EndFor

For k In {0:layers - 1}
  ones[k] = 1;
  heights[k] = first * (growth^(k + 1) - 1) / (growth - 1);
EndFor
// For each patch this gives its top, its volume and three sides.
made[] = Extrude { Surface{1:8}; Layers{ones[], heights[]}; Recombine; };
Surface Loop(1) = {11:18};
Surface Loop(2) = {made[{0:35:5}]};
Volume(100) = {1, 2};

Physical Surface("sphere") = {1:8};
Physical Surface("farfield") = {11:18};
Physical Volume("gas") = {made[{1:36:5}], 100};
