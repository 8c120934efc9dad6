// A polygon with three reentrant corners of different angles.
xs[] = {0, 1.2, 1.5, 1.8, 3, 3, 2.2, 2.6, 1.3, 1.0, 0, 0.4};
ys[] = {0, 0,   0.9, 0,   0, 1, 1.3, 2,   2,   2,   2, 1.0};
For i In {0:11}
  Point(i + 1) = {xs[i], ys[i], 0, 0.5};
EndFor
For i In {1:12}
  Line(i) = {i, i % 12 + 1};
EndFor
Curve Loop(1) = {1:12};
Plane Surface(1) = {1};

// The wall ends in the middle of the top side.
Physical Curve("wall") = {1:8, 11, 12};
Physical Curve("opening") = {9, 10};
Physical Surface("inside") = {1};
