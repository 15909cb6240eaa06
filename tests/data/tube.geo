// A tube from x = 0 to 3, in two halves. The right one has cells twice as long, and runs backwards.
DefineConstant[ along_y = 0 ];

For i In {0:2}
  s = i * (i + 1) / 2;
  Point(i + 1) = {s * (1 - along_y), s * along_y + 0.5, 0};
EndFor
Line(1) = {1, 2}; Line(2) = {3, 2};
Transfinite Curve{:} = 3;

Physical Point("left", 1) = {1};
Physical Point(2) = {3};
Physical Point("diaphragm", 3) = {2};
Physical Curve("gas", 1) = {1, 2};
Physical Curve("driver", 2) = {1};
Physical Curve(5) = {2};
