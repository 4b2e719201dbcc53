\ Five items
Maximize
 value: 10 a + 13 b + 18 c + 31 d + 7 f
Subject To
 load: 3 a + 5 b + 7 c
   + 11 d + 13 f <= 20
Binaries
 a b c d f
End
