\* Problem: r *\

Maximize
 o: + x(1) + x(2) + x(3) + x(4) + x(5)
\* constant term = 4 *\

Subject To
 c: + x(1) + 2 x(2) + 3 x(3) + 4 x(4) + 5 x(5) + 0.1 y - ~r_2 = 3

Bounds
 0 <= ~r_2 <= 6
 0 <= x(1) <= 1
 0 <= x(2) <= 1
 0 <= x(3) <= 1
 0 <= x(4) <= 1
 0 <= x(5) <= 1
 0 <= y <= 3

Generals
 x(1)
 x(2)
 x(3)
 x(4)
 x(5)
 y

End
