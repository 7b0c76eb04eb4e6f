//go:build !purego

#include "textflag.h"

// Go's assembler has no PREFETCHW. These bytes are PREFETCHW (AX).
#define PREFETCHW_AX BYTE $0x0F; BYTE $0x0D; BYTE $0x08

// WEIGHTS runs fetch with the address of each index's word in AX. It also loads the indices up to 128 ahead,
// since the processor is slow to start on the rest of a long row by itself.
#define WEIGHTS(fetch) \
	MOVQ  x+0(FP), DI;             \
	MOVQ  stride+8(FP), DX;        \
	MOVQ  indices_base+16(FP), SI; \
	MOVQ  indices_len+24(FP), CX;  \
	TESTQ CX, CX;                  \
	JZ    done;                    \
	MOVQ  $128, R8;                \
entry:                             \
	CMPQ  CX, R8;                  \
	CMOVQLT CX, R8;                \
	PREFETCHT0 -4(SI)(R8*4);       \
	MOVL  (SI), AX;                \
	IMULQ DX, AX;                  \
	LEAQ  (DI)(AX*8), AX;          \
	fetch;                         \
	ADDQ  $4, SI;                  \
	DECQ  CX;                      \
	JNZ   entry;                   \
done:                              \
	RET

// Each round covers 16 entries. The first two lines go without a branch, which short rows would mispredict.
TEXT ·PrefetchRow(SB), NOSPLIT, $0-24
	MOVQ       indices+0(FP), SI
	MOVQ       values+8(FP), DI
	MOVQ       n+16(FP), CX
	PREFETCHT0 -8(DI)(CX*8)
	TESTQ      SI, SI
	JZ         dense
	PREFETCHT0 -4(SI)(CX*4)

sparse:
	PREFETCHT0 (SI)
	PREFETCHT0 (DI)
	PREFETCHT0 64(DI)
	ADDQ       $64, SI
	ADDQ       $128, DI
	SUBQ       $16, CX
	JGT        sparse
	RET

dense:
	PREFETCHT0 (DI)
	PREFETCHT0 64(DI)
	ADDQ       $128, DI
	SUBQ       $16, CX
	JGT        dense
	RET

TEXT ·PrefetchScalars(SB), NOSPLIT, $0-24
	MOVQ       offset+0(FP), AX
	MOVQ       first+8(FP), BX
	MOVQ       second+16(FP), CX
	PREFETCHT0 (AX)
	PREFETCHT0 (BX)
	PREFETCHT0 (CX)
	RET

TEXT ·Pause(SB), NOSPLIT, $0-0
	PAUSE
	RET

TEXT ·PrefetchWeights(SB), NOSPLIT, $0-40
	WEIGHTS(PREFETCHT0 (AX))

TEXT ·PrefetchRowForWrite(SB), NOSPLIT, $0-40
	WEIGHTS(PREFETCHW_AX)

TEXT ·PrefetchRangeForWrite(SB), NOSPLIT, $0-24
	MOVQ x_base+0(FP), AX
	MOVQ x_len+8(FP), CX

line:
	PREFETCHW_AX
	ADDQ $64, AX
	SUBQ $8, CX
	JGT  line
	RET
