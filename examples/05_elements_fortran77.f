C     Natural frequencies from an old finite-element program, whose
C     routines stay as they are. MESH and QUAD4, at the end, stand for
C     that program: they talk through COMMON blocks, and number fixed
C     unknowns 0. STIFF and MASS are all the glue that it takes, and no
C     global matrix is assembled here.
C
C     The model is a rectangular membrane of bilinear elements.
      PROGRAM MODES
      IMPLICIT NONE
      INCLUDE 'ritzpack.inc'
      INTEGER NX, NY, NEV
      PARAMETER (NX = 30, NY = 20, NEV = 4)
      INTEGER K(RITZ_HANDLE), M(RITZ_HANDLE), SOLVER(RITZ_HANDLE)
      INTEGER NODES, ISTAT, NPAIRS, ICOMPL, REMARK, INFO, I
      INTEGER WAVESX(NEV), WAVESY(NEV)
      DOUBLE PRECISION X((NX+1)*(NY+1)), SHAPE((NX+1)*(NY+1))
      DOUBLE PRECISION VALUE, IMAG, RESID, EXACT, STRING
      CHARACTER*200 TEXT
      EXTERNAL STIFF, MASS
      DATA WAVESX /1, 2, 1, 3/, WAVESY /1, 1, 2, 1/
C
      CALL MESH(NX, NY, 1.5D0, 1.0D0)
      NODES = (NX+1)*(NY+1)
      CALL RZMRTN(K, RITZ_REAL64, NODES, NX*NY, 4, STIFF, 0)
      CALL RZMRTN(M, RITZ_REAL64, NODES, NX*NY, 4, MASS, 0)
      CALL RZSOLV(SOLVER, K, M, NEV, 'which=smallest')
C
      CALL RZMESG(SOLVER, TEXT)
      WRITE (*, '(A)') TEXT(1:LEN_TRIM(TEXT))
      CALL RZSTAT(SOLVER, ISTAT, NPAIRS, ICOMPL)
      IF (ISTAT .NE. RITZ_CONVERGED .OR. ICOMPL .NE. RITZ_PROVED) STOP 1
      DO 10 I = 1, NEV
         CALL RZPAIR(SOLVER, I, VALUE, IMAG, RESID, REMARK)
C        The solver has no rows for the fixed nodes. RZMSCT gives the
C        mode in the program's own numbering, with zeros there.
         CALL RZVECT(SOLVER, I, X, INFO)
         IF (INFO .EQ. 0) CALL RZMSCT(K, 1, X, NODES, SHAPE, NODES,
     &                                INFO)
         IF (INFO .NE. 0) STOP 1
         EXACT = STRING(WAVESX(I), NX, 1.5D0)
     &         + STRING(WAVESY(I), NY, 1.0D0)
         WRITE (*, 20) VALUE, EXACT, SHAPE(NX+3)
         IF (.NOT. ABS(VALUE/EXACT - 1) .LT. 1D-9) STOP 1
   10 CONTINUE
   20 FORMAT (F14.9, '  exact', F14.9, '  first free node', F10.6)
      CALL RZFREE(SOLVER)
      CALL RZMFRE(K)
      CALL RZMFRE(M)
      END
C
C     The eigenvalue of a string of NEL linear elements. Those of the
C     membrane are sums of two.
      DOUBLE PRECISION FUNCTION STRING(MODE, NEL, LENGTH)
      IMPLICIT NONE
      INTEGER MODE, NEL
      DOUBLE PRECISION LENGTH, C
      C = COS(MODE*ACOS(-1D0)/NEL)
      STRING = 6*(NEL/LENGTH)**2*(1 - C)/(2 + C)
      END
C
C     ---- The glue: ritzpack calls these for each element in turn ----
C
      SUBROUTINE STIFF(IEL, NSIZE, IUNK, VALUES, IFAIL)
      IMPLICIT NONE
      INTEGER IEL, NSIZE, IUNK(*), IFAIL
      DOUBLE PRECISION VALUES(*)
      CALL FETCH(1, IEL, NSIZE, IUNK, VALUES, IFAIL)
      END
C
      SUBROUTINE MASS(IEL, NSIZE, IUNK, VALUES, IFAIL)
      IMPLICIT NONE
      INTEGER IEL, NSIZE, IUNK(*), IFAIL
      DOUBLE PRECISION VALUES(*)
      CALL FETCH(2, IEL, NSIZE, IUNK, VALUES, IFAIL)
      END
C
      SUBROUTINE FETCH(MATRIX, IEL, NSIZE, IUNK, VALUES, IFAIL)
      IMPLICIT NONE
      INTEGER MATRIX, IEL, NSIZE, IUNK(4), IFAIL, I, J
      DOUBLE PRECISION VALUES(4,4)
      DOUBLE PRECISION S
      INTEGER LM, NEL, ISW, IERR
      COMMON /ELDATA/ S(8,8), LM(8), NEL, ISW, IERR
      NEL = IEL
      ISW = MATRIX
      CALL QUAD4
      IFAIL = IERR
      NSIZE = 4
      DO 20 J = 1, 4
         IUNK(J) = LM(J)
         DO 10 I = 1, 4
            VALUES(I,J) = S(I,J)
   10    CONTINUE
   20 CONTINUE
      END
C
C     ---- The old program, which knows nothing of ritzpack ----
C
      SUBROUTINE MESH(MX, MY, WIDTH, HEIGHT)
      IMPLICIT NONE
      INTEGER MX, MY
      DOUBLE PRECISION WIDTH, HEIGHT
      DOUBLE PRECISION DX, DY
      INTEGER NX, NY
      COMMON /GRID/ DX, DY, NX, NY
      NX = MX
      NY = MY
      DX = WIDTH/NX
      DY = HEIGHT/NY
      END
C
C     Element NEL: its stiffness (ISW = 1) or mass (ISW = 2) in S, and
C     its equation numbers in LM.
      SUBROUTINE QUAD4
      IMPLICIT NONE
      DOUBLE PRECISION DX, DY
      INTEGER NX, NY
      COMMON /GRID/ DX, DY, NX, NY
      DOUBLE PRECISION S
      INTEGER LM, NEL, ISW, IERR
      COMMON /ELDATA/ S(8,8), LM(8), NEL, ISW, IERR
      DOUBLE PRECISION SX, SY, WX, WY
      INTEGER IX(4), IY(4), I, J, KX, KY
      DATA IX /0, 1, 1, 0/, IY /0, 0, 1, 1/
      IERR = 0
      IF (DX .LE. 0 .OR. DY .LE. 0) IERR = 1
      IF (IERR .NE. 0) RETURN
      DO 20 J = 1, 4
         KX = MOD(NEL-1, NX) + IX(J)
         KY = (NEL-1)/NX + IY(J)
         LM(J) = KY*(NX+1) + KX + 1
         IF (MOD(KX, NX) .EQ. 0 .OR. MOD(KY, NY) .EQ. 0) LM(J) = 0
         DO 10 I = 1, 4
            SX = (1 - 2*ABS(IX(I) - IX(J)))/DX
            SY = (1 - 2*ABS(IY(I) - IY(J)))/DY
            WX = (2 - ABS(IX(I) - IX(J)))*DX/6
            WY = (2 - ABS(IY(I) - IY(J)))*DY/6
            IF (ISW .EQ. 1) S(I,J) = SX*WY + WX*SY
            IF (ISW .EQ. 2) S(I,J) = WX*WY
   10    CONTINUE
   20 CONTINUE
      END
