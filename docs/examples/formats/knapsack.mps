NAME          FIVE
ROWS
 N  VALUE
 L  LOAD
COLUMNS
    M1        'MARKER'                 'INTORG'
    A         VALUE              -10   LOAD                 3
    B         VALUE              -13   LOAD                 5
    C         VALUE              -18   LOAD                 7
    D         VALUE              -31   LOAD                11
    M2        'MARKER'                 'INTEND'
    F         VALUE               -7   LOAD                13
RHS
    RHS       LOAD                20
BOUNDS
 UP BND       A                    1
 UP BND       B                    1
 UP BND       C                    1
 UP BND       D                    1
 BV BND       F
ENDATA
