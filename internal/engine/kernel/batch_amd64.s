//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"

// These kernels go over many spans in one call, since on a short one the call would cost as much as the entries.
// R12 points at the present span, and R13 is its position.

#define BEGIN \
	MOVQ indices_base+24(FP), SI; \
	MOVQ values_base+48(FP), DX;  \
	MOVQ spans_base+72(FP), R12;  \
	XORQ R13, R13

#define SPAN \
	MOVQ (R12), AX; \
	MOVQ 8(R12), CX

#define NEXT \
	ADDQ $16, R12; \
	INCQ R13;      \
	JMP  span

// FETCH starts loading the entries from AX up to CX, or the first 256 of them.
#define FETCH \
	LEAQ       256(AX), BX;   \
	CMPQ       CX, BX;        \
	CMOVQGT    BX, CX;        \
	PREFETCHT0 -4(SI)(CX*4);  \
	PREFETCHT0 -8(DX)(CX*8);  \
fetch:                        \
	PREFETCHT0 (SI)(AX*4);    \
	PREFETCHT0 (DX)(AX*8);    \
	PREFETCHT0 64(DX)(AX*8);  \
	ADDQ       $16, AX;       \
	CMPQ       AX, CX;        \
	JLT        fetch

// DOTS needs SpansAhead more spans than results.
#define DOTS(records) \
	BEGIN;                                                  \
	MOVQ   dots_base+96(FP), R14;                           \
span:                                                       \
	CMPQ   R13, dots_len+104(FP);                           \
	JGE    end;                                             \
	MOVQ   (16*const_SpansAhead)(R12), AX;                  \
	MOVQ   (16*const_SpansAhead+8)(R12), CX;                \
	FETCH;                                                  \
	SPAN;                                                   \
	VXORPD X0, X0, X0;                                      \
	ENTRIES(records, DOT, ZERO_REPEATS, group, tail, done); \
	TOTAL;                                                  \
	VMOVSD X0, (R14)(R13*8);                                \
	NEXT;                                                   \
end:                                                        \
	VZEROUPPER;                                             \
	RET

// EACH runs body on every span, after factors has put its numbers in Y0 and Y1.
#define EACH(records, factors, body) \
	BEGIN;                                                   \
span:                                                        \
	CMPQ R13, spans_len+80(FP);                              \
	JGE  end;                                                \
	factors;                                                 \
	SPAN;                                                    \
	ENTRIES(records, body, KEEP_REPEATS, group, tail, done); \
	NEXT;                                                    \
end:                                                         \
	VZEROUPPER;                                              \
	RET

#define ALPHA MOVQ alphas_base+96(FP), BX; VBROADCASTSD (BX)(R13*8), Y0
#define BETA MOVQ betas_base+96(FP), BX; VBROADCASTSD (BX)(R13*8), Y1
#define BOTH ALPHA; MOVQ betas_base+120(FP), BX; VBROADCASTSD (BX)(R13*8), Y1

TEXT ·sparseDotsAVX2(SB), NOSPLIT, $0-120
	MOVQ x_base+0(FP), DI
	DOTS(WORDS)

TEXT ·cellDotsAVX2(SB), NOSPLIT, $0-120
	MOVQ cells_base+0(FP), DI
	DOTS(CELLS)

TEXT ·sparseAxpysAVX2(SB), NOSPLIT, $0-120
	MOVQ x_base+0(FP), DI
	EACH(WORDS, ALPHA, AXPY)

TEXT ·cellStepsAVX2(SB), NOSPLIT, $0-120
	MOVQ cells_base+0(FP), DI
	EACH(CELLS, ALPHA, FIELDS; STEP)

TEXT ·cellLearnsAVX2(SB), NOSPLIT, $0-120
	MOVQ cells_base+0(FP), DI
	EACH(CELLS, BETA, FIELDS; LEARN)

TEXT ·cellStepsLearnAVX2(SB), NOSPLIT, $0-144
	MOVQ cells_base+0(FP), DI
	EACH(CELLS, BOTH, FIELDS; STEP; LEARN)

// Here R12 points at a row's offset, which with the next one makes its span.
TEXT ·hessianProductAVX2(SB), NOSPLIT, $0-168
	MOVQ indices_base+24(FP), SI
	MOVQ values_base+48(FP), DX
	MOVQ offsets_base+72(FP), R12
	XORQ R13, R13

row:
	CMPQ         R13, rates_len+128(FP)
	JGE          end
	MOVQ         x_base+0(FP), DI
	SPAN
	VXORPD       X0, X0, X0
	ENTRIES(WORDS, DOT, ZERO_REPEATS, dotGroup, dotTail, dotDone)
	TOTAL
	MOVQ         rates_base+120(FP), BX
	VMOVSD       X0, (BX)(R13*8)
	MOVQ         curvatures_base+96(FP), BX
	VMULSD       (BX)(R13*8), X0, X0
	VBROADCASTSD X0, Y0
	MOVQ         sum_base+144(FP), DI
	SPAN
	ENTRIES(WORDS, AXPY, KEEP_REPEATS, addGroup, addTail, addDone)
	ADDQ         $8, R12
	INCQ         R13
	JMP          row

end:
	VZEROUPPER
	RET
