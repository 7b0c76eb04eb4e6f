//go:build !purego

#include "textflag.h"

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

// Go's assembler has no PREFETCHW. These bytes are PREFETCHW (AX).
#define PREFETCHW_AX BYTE $0x0F; BYTE $0x0D; BYTE $0x08

TEXT ·PrefetchRowForWrite(SB), NOSPLIT, $0-40
	MOVQ  x+0(FP), DI
	MOVQ  stride+8(FP), DX
	MOVQ  indices_base+16(FP), SI
	MOVQ  indices_len+24(FP), CX
	TESTQ CX, CX
	JZ    done

entry:
	MOVLQSX (SI), AX
	IMULQ   DX, AX
	LEAQ    (DI)(AX*8), AX
	PREFETCHW_AX
	ADDQ    $4, SI
	DECQ    CX
	JNZ     entry

done:
	RET

TEXT ·PrefetchRangeForWrite(SB), NOSPLIT, $0-24
	MOVQ x_base+0(FP), AX
	MOVQ x_len+8(FP), CX

line:
	PREFETCHW_AX
	ADDQ $64, AX
	SUBQ $8, CX
	JGT  line
	RET
