//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"

// R12 points at the rows, R13 is the present one's position, and R14 points at the words.
#define BEGIN \
	MOVQ x_base+0(FP), DI;       \
	MOVQ words_base+24(FP), R14; \
	MOVQ rows_base+48(FP), R12;  \
	XORQ R13, R13

#define PACKED \
	MOVL (R12)(R13*8), AX;                     \
	MOVL 4(R12)(R13*8), CX;                    \
	LEAQ (8*const_PackedHead)(R14)(AX*8), DX;  \
	LEAQ (DX)(CX*8), SI;                       \
	XORQ AX, AX

// SOFT_DOT is DOT on weights that lose what is left of them once clamped between Y12 and Y2.
#define SOFT_DOT \
	GATHER(DI, X4, Y4); \
	VMINPD Y4, Y2, Y8;  \
	VMAXPD Y8, Y12, Y8; \
	VSUBPD Y8, Y4, Y4;  \
	VMULPD Y3, Y4, Y4;  \
	VADDPD Y4, Y0, Y0

#define LONG_SOFT_DOT \
	PREFETCHT0 512(SI)(AX*4);  \
	PREFETCHT0 1024(DX)(AX*8); \
	SOFT_DOT

TEXT ·packedDotsAVX2(SB), NOSPLIT, $0-104
	BEGIN
	VBROADCASTSD threshold+96(FP), Y2
	VXORPD       Y12, Y12, Y12
	VSUBPD       Y2, Y12, Y12
	JMP          test

row:
	LEAQ const_PackedAhead(R13), BX
	CMPQ BX, rows_len+56(FP)
	JGE  fetched

	// Fetch up to 256 entries' worth of a later row. Its ends and its middle need no branch.
	MOVL       (R12)(BX*8), AX
	MOVL       4(R12)(BX*8), CX
	MOVQ       $256, BX
	CMPQ       CX, BX
	CMOVQGT    BX, CX
	LEAQ       (R14)(AX*8), AX
	LEAQ       (CX)(CX*2), CX
	LEAQ       (4*const_PackedHead)(AX)(CX*2), BX
	LEAQ       (8*const_PackedHead-1)(AX)(CX*4), CX
	PREFETCHT0 (AX)
	PREFETCHT0 (BX)
	PREFETCHT0 (CX)
	LEAQ       128(AX), BX
	CMPQ       BX, CX
	JGE        fetched

fetch:
	PREFETCHT0 -64(BX)
	PREFETCHT0 (BX)
	ADDQ       $128, BX
	LEAQ       -64(BX), AX
	CMPQ       AX, CX
	JLT        fetch

fetched:
	PACKED
	VXORPD X0, X0, X0
	CMPQ   CX, $256
	JGT    long
	ENTRIES(WORDS, SOFT_DOT, ZERO_REPEATS, group, tail, done)
	JMP    total

long:
	ENTRIES(WORDS, LONG_SOFT_DOT, ZERO_REPEATS, longGroup, longTail, longDone)

total:
	TOTAL
	MOVQ   dots_base+72(FP), BX
	VMOVSD X0, (BX)(R13*8)
	INCQ   R13

test:
	CMPQ R13, dots_len+80(FP)
	JLT  row
	VZEROUPPER
	RET

TEXT ·packedAxpysAVX2(SB), NOSPLIT, $0-96
	BEGIN
	JMP test

row:
	MOVQ         alphas_base+72(FP), BX
	VBROADCASTSD (BX)(R13*8), Y0
	PACKED
	ENTRIES(WORDS, AXPY, KEEP_REPEATS, group, tail, done)
	INCQ         R13

test:
	CMPQ R13, rows_len+56(FP)
	JLT  row
	VZEROUPPER
	RET
