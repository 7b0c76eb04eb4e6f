// These kernels take a sparse row four entries at a time, with scalar loads and stores: the
// gather and scatter instructions are slower. DI points at the records, SI at the indices and
// DX at the values. AX is the position, and R8 to R11 hold four records' offsets in words.

// The records are 1, 2 or 4 words long.
#define WORDS
#define PAIRS SHLQ $1, R8; SHLQ $1, R9; SHLQ $1, R10; SHLQ $1, R11
#define CELLS SHLQ $2, R8; SHLQ $2, R9; SHLQ $2, R10; SHLQ $2, R11

#define GATHER(base, x, y) \
	VMOVSD      (base)(R8*8), x;         \
	VMOVHPD     (base)(R9*8), x, x;      \
	VMOVSD      (base)(R10*8), X14;      \
	VMOVHPD     (base)(R11*8), X14, X14; \
	VINSERTF128 $1, X14, y, y

#define SCATTER(field, x, y) \
	VMOVSD       x, field(DI)(R8*8);    \
	VMOVHPD      x, field(DI)(R9*8);    \
	VEXTRACTF128 $1, y, X14;            \
	VMOVSD       X14, field(DI)(R10*8); \
	VMOVHPD      X14, field(DI)(R11*8)

#define CLAMP(lane, r) \
	LEAQ    lane(AX), r; \
	CMPQ    r, CX;       \
	CMOVQGT CX, r

// ENTRIES runs body on each group of the entries from AX up to CX, with their values in Y3. A short last
// group repeats its last entry, which spares a loop whose length no branch predictor can guess. The
// repeats store the same number again, and a sum drops them by last. The other arguments are labels.
#define ENTRIES(records, body, last, group, tail, done) \
	SUBQ    $1, CX;                  \
	CMPQ    CX, AX;                  \
	JLT     done;                    \
	LEAQ    -4(CX), BX;              \
	CMPQ    AX, BX;                  \
	JGT     tail;                    \
	PCALIGN $32;                     \
group:                               \
	MOVL    (SI)(AX*4), R8;          \
	MOVL    4(SI)(AX*4), R9;         \
	MOVL    8(SI)(AX*4), R10;        \
	MOVL    12(SI)(AX*4), R11;       \
	VMOVUPD (DX)(AX*8), Y3;          \
	records;                         \
	body;                            \
	ADDQ    $4, AX;                  \
	CMPQ    AX, BX;                  \
	JLE     group;                   \
tail:                                \
	MOVQ    AX, R8;                  \
	CLAMP(1, R9);                    \
	CLAMP(2, R10);                   \
	MOVQ    CX, R11;                 \
	GATHER(DX, X3, Y3);              \
	MOVL    (SI)(R8*4), R8;          \
	MOVL    (SI)(R9*4), R9;          \
	MOVL    (SI)(R10*4), R10;        \
	MOVL    (SI)(R11*4), R11;        \
	records;                         \
	last;                            \
	body;                            \
done:

// ROW takes the row in a function's arguments.
#define ROW \
	MOVQ indices_base+24(FP), SI; \
	MOVQ indices_len+32(FP), CX;  \
	MOVQ values_base+48(FP), DX;  \
	XORQ AX, AX

// SWEEP is ENTRIES on that row.
#define SWEEP(records, body, last) \
	ROW; \
	ENTRIES(records, body, last, group, tail, done)

// Four lanes of ones and three of zeros, for a mask.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $56

#define KEEP_REPEATS
#define ZERO_REPEATS \
	LEAQ   lanes<>(SB), BX; \
	SUBQ   CX, AX;          \
	VANDPD 24(BX)(AX*8), Y3, Y3

// The product stays off the chain of sums, since an add is quicker than a fused one.
#define DOT \
	GATHER(DI, X4, Y4); \
	VMULPD Y3, Y4, Y4;  \
	VADDPD Y4, Y0, Y0

// LONG_DOT is DOT for a row of which only the head has been prefetched. It loads the rest 128 entries ahead.
#define LONG_DOT \
	PREFETCHT0 512(SI)(AX*4);  \
	PREFETCHT0 1024(DX)(AX*8); \
	DOT

#define TOTAL \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	VADDSD       X1, X0, X0

#define SUM(records) \
	VXORPD X0, X0, X0;                                                     \
	ROW;                                                                   \
	CMPQ   CX, $const_PrefetchHead;                                        \
	JGT    long;                                                           \
	ENTRIES(records, DOT, ZERO_REPEATS, group, tail, done);                \
	JMP    total;                                                          \
long:                                                                      \
	ENTRIES(records, LONG_DOT, ZERO_REPEATS, longGroup, longTail, longDone); \
total:                                                                     \
	TOTAL;                                                                 \
	VZEROUPPER

#define AXPY \
	GATHER(DI, X4, Y4);     \
	VFMADD231PD Y3, Y0, Y4; \
	SCATTER(0, X4, Y4)

#define PAIR_AXPY \
	VMOVUPD     (DI)(R8*8), X6;          \
	VMOVUPD     (DI)(R9*8), X7;          \
	VINSERTF128 $1, (DI)(R10*8), Y6, Y6; \
	VINSERTF128 $1, (DI)(R11*8), Y7, Y7; \
	VUNPCKLPD   Y7, Y6, Y4;              \
	VUNPCKHPD   Y7, Y6, Y5;              \
	VMULPD      Y3, Y5, Y5;              \
	VFMADD231PD Y5, Y0, Y4;              \
	SCATTER(0, X4, Y4)

// FIELDS transposes four cells into X in Y4, Drift in Y5, Weight in Y6 and Shrink in Y7.
#define FIELDS \
	VMOVUPD    (DI)(R8*8), Y4;     \
	VMOVUPD    (DI)(R9*8), Y5;     \
	VMOVUPD    (DI)(R10*8), Y6;    \
	VMOVUPD    (DI)(R11*8), Y7;    \
	VUNPCKLPD  Y5, Y4, Y8;         \
	VUNPCKHPD  Y5, Y4, Y9;         \
	VUNPCKLPD  Y7, Y6, Y10;        \
	VUNPCKHPD  Y7, Y6, Y11;        \
	VPERM2F128 $0x20, Y10, Y8, Y4; \
	VPERM2F128 $0x20, Y11, Y9, Y5; \
	VPERM2F128 $0x31, Y10, Y8, Y6; \
	VPERM2F128 $0x31, Y11, Y9, Y7

#define STEP \
	VSUBPD       Y5, Y4, Y4; \
	VFNMADD231PD Y3, Y0, Y4; \
	VMULPD       Y7, Y4, Y4; \
	SCATTER(0, X4, Y4)

// PROX is STEP with a soft threshold: X loses what is left of it once clamped. Y2 has l1, and Y12 its negative.
#define PROX \
	VSUBPD       Y5, Y4, Y4;  \
	VFNMADD231PD Y3, Y0, Y4;  \
	VMULPD       Y6, Y2, Y8;  \
	VMULPD       Y6, Y12, Y9; \
	VMINPD       Y4, Y8, Y8;  \
	VMAXPD       Y8, Y9, Y8;  \
	VSUBPD       Y8, Y4, Y4;  \
	VMULPD       Y7, Y4, Y4;  \
	SCATTER(0, X4, Y4)

#define LEARN \
	VMULPD      Y3, Y6, Y6; \
	VFMADD231PD Y6, Y1, Y5; \
	SCATTER(8, X5, Y5)
