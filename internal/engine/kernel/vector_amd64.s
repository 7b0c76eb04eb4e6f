//go:build !purego

#include "textflag.h"

// In every kernel DI, SI and DX point at the vectors, CX is their length and AX the position.

// LOOP repeats body while width elements remain.
#define LOOP(width, top, done, body) \
top: \
	LEAQ width(AX), BX; \
	CMPQ BX, CX;        \
	JGT  done;          \
	body;               \
	MOVQ BX, AX;        \
	JMP  top;           \
done:

// SWEEP2 and SWEEP512 apply an elementwise operation: in blocks, then in vectors, then in scalars.
// PACKED takes a byte offset, a scratch register and the three registers of constants.
#define TAIL(PACKED, SCALAR) \
	LOOP(4, vector, vectorDone, PACKED(0, Y3, Y0, Y1, Y2)); \
	LOOP(1, scalar, scalarDone, SCALAR);                    \
	VZEROUPPER;                                             \
	RET

#define SWEEP2(PACKED, SCALAR) \
	XORQ AX, AX; \
	LOOP(16, block, blockDone, PACKED(0, Y3, Y0, Y1, Y2); PACKED(32, Y4, Y0, Y1, Y2); PACKED(64, Y5, Y0, Y1, Y2); PACKED(96, Y6, Y0, Y1, Y2)); \
	TAIL(PACKED, SCALAR)

#define SWEEP512(PACKED, SCALAR) \
	XORQ AX, AX; \
	LOOP(32, block, blockDone, PACKED(0, Z3, Z0, Z1, Z2); PACKED(64, Z4, Z0, Z1, Z2); PACKED(128, Z5, Z0, Z1, Z2); PACKED(192, Z6, Z0, Z1, Z2)); \
	LOOP(8, line, lineDone, PACKED(0, Z3, Z0, Z1, Z2)); \
	TAIL(PACKED, SCALAR)

#define DOT(offset, t, sum) \
	VMOVUPD     offset(DI)(AX*8), t; \
	VFMADD231PD offset(SI)(AX*8), t, sum

#define DOT1 \
	VMOVSD      (DI)(AX*8), X4; \
	VFMADD231SD (SI)(AX*8), X4, X0

// DOT_TAIL finishes the sum in Y0 and leaves it in X0.
#define DOT_TAIL \
	LOOP(4, vector, vectorDone, DOT(0, Y4, Y0)); \
	VEXTRACTF128 $1, Y0, X1;                     \
	VADDPD       X1, X0, X0;                     \
	VUNPCKHPD    X0, X0, X1;                     \
	VADDSD       X1, X0, X0;                     \
	LOOP(1, scalar, scalarDone, DOT1);           \
	VZEROUPPER

#define ZERO_SUMS \
	XORQ   AX, AX;     \
	VXORPD X0, X0, X0; \
	VXORPD X1, X1, X1; \
	VXORPD X2, X2, X2; \
	VXORPD X3, X3, X3

#define SCALE(offset, t, a, b, c) \
	VMULPD  offset(DI)(AX*8), a, t; \
	VMOVUPD t, offset(DI)(AX*8)

#define SCALE1 \
	VMULSD (DI)(AX*8), X0, X3; \
	VMOVSD X3, (DI)(AX*8)

#define COMBINE(offset, t, a, b, c) \
	VMULPD      offset(DI)(AX*8), a, t; \
	VFMADD231PD offset(SI)(AX*8), b, t; \
	VMOVUPD     t, offset(DI)(AX*8)

#define COMBINE1 \
	VMULSD      (DI)(AX*8), X0, X3; \
	VFMADD231SD (SI)(AX*8), X1, X3; \
	VMOVSD      X3, (DI)(AX*8)

#define COMBINE3(offset, t, a, b, c) \
	VMULPD      offset(DI)(AX*8), a, t; \
	VFMADD231PD offset(SI)(AX*8), b, t; \
	VFMADD231PD offset(DX)(AX*8), c, t; \
	VMOVUPD     t, offset(DI)(AX*8)

#define COMBINE31 \
	VMULSD      (DI)(AX*8), X0, X3; \
	VFMADD231SD (SI)(AX*8), X1, X3; \
	VFMADD231SD (DX)(AX*8), X2, X3; \
	VMOVSD      X3, (DI)(AX*8)

// The operand order of MAX and MIN lets a NaN through.
#define DESCEND(offset, t, eta, lo, hi) \
	VMOVUPD      offset(DI)(AX*8), t;     \
	VMOVUPD      offset(DX)(AX*8), Y7;    \
	VFMADD231PD  offset(SI)(AX*8), t, Y7; \
	VFNMADD231PD Y7, eta, t;              \
	VMAXPD       t, lo, t;                \
	VMINPD       t, hi, t;                \
	VMOVUPD      t, offset(DI)(AX*8)

#define DESCEND1 \
	VMOVSD       (DI)(AX*8), X3;     \
	VMOVSD       (DX)(AX*8), X7;     \
	VFMADD231SD  (SI)(AX*8), X3, X7; \
	VFNMADD231SD X7, X0, X3;         \
	VMAXSD       X3, X1, X3;         \
	VMINSD       X3, X2, X3;         \
	VMOVSD       X3, (DI)(AX*8)

// SOFT takes from t what is left of it once clamped. Y8 has the threshold, and Y9 its negative.
#define SOFT(offset, t) \
	VMINPD  t, Y8, Y7;  \
	VMAXPD  Y7, Y9, Y7; \
	VSUBPD  Y7, t, t;   \
	VMOVUPD t, offset(DI)(AX*8)

#define SOFT1 \
	VMINSD X3, X8, X7; \
	VMAXSD X7, X9, X7; \
	VSUBSD X7, X3, X3; \
	VMOVSD X3, (DI)(AX*8)

#define PROX(offset, t, a, b, c) \
	VMULPD      offset(DI)(AX*8), a, t; \
	VFMADD231PD offset(SI)(AX*8), b, t; \
	VFMADD231PD offset(DX)(AX*8), c, t; \
	SOFT(offset, t)

#define PROX1 \
	VMULSD      (DI)(AX*8), X0, X3; \
	VFMADD231SD (SI)(AX*8), X1, X3; \
	VFMADD231SD (DX)(AX*8), X2, X3; \
	SOFT1

#define SHRINK(offset, t, a, b, c) \
	VMULPD offset(DI)(AX*8), a, t; \
	SOFT(offset, t)

#define SHRINK1 \
	VMULSD (DI)(AX*8), X0, X3; \
	SOFT1

TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), SI
	ZERO_SUMS
	LOOP(16, block, blockDone, DOT(0, Y4, Y0); DOT(32, Y5, Y1); DOT(64, Y6, Y2); DOT(96, Y7, Y3))
	VADDPD Y1, Y0, Y0
	VADDPD Y3, Y2, Y2
	VADDPD Y2, Y0, Y0
	DOT_TAIL
	MOVSD X0, ret+48(FP)
	RET

TEXT ·dotAVX512(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), SI
	ZERO_SUMS
	LOOP(32, block, blockDone, DOT(0, Z4, Z0); DOT(64, Z5, Z1); DOT(128, Z6, Z2); DOT(192, Z7, Z3))
	LOOP(8, line, lineDone, DOT(0, Z4, Z0))
	VADDPD        Z1, Z0, Z0
	VADDPD        Z3, Z2, Z2
	VADDPD        Z2, Z0, Z0
	VEXTRACTF64X4 $1, Z0, Y1
	VADDPD        Y1, Y0, Y0
	DOT_TAIL
	MOVSD X0, ret+48(FP)
	RET

TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	SWEEP2(SCALE, SCALE1)

TEXT ·scaleAVX512(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Z0
	SWEEP512(SCALE, SCALE1)

TEXT ·combineAVX2(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         y_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y1
	SWEEP2(COMBINE, COMBINE1)

TEXT ·combineAVX512(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Z0
	MOVQ         y_base+32(FP), SI
	VBROADCASTSD b+56(FP), Z1
	SWEEP512(COMBINE, COMBINE1)

TEXT ·combine3AVX2(SB), NOSPLIT, $0-96
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         y_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y1
	MOVQ         z_base+64(FP), DX
	VBROADCASTSD c+88(FP), Y2
	SWEEP2(COMBINE3, COMBINE31)

TEXT ·combine3AVX512(SB), NOSPLIT, $0-96
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Z0
	MOVQ         y_base+32(FP), SI
	VBROADCASTSD b+56(FP), Z1
	MOVQ         z_base+64(FP), DX
	VBROADCASTSD c+88(FP), Z2
	SWEEP512(COMBINE3, COMBINE31)

TEXT ·descendAVX2(SB), NOSPLIT, $0-96
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	MOVQ         ridge_base+24(FP), SI
	MOVQ         mean_base+48(FP), DX
	VBROADCASTSD eta+72(FP), Y0
	VBROADCASTSD lo+80(FP), Y1
	VBROADCASTSD hi+88(FP), Y2
	SWEEP2(DESCEND, DESCEND1)

TEXT ·proxAVX2(SB), NOSPLIT, $0-104
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         y_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y1
	MOVQ         z_base+64(FP), DX
	VBROADCASTSD c+88(FP), Y2
	VBROADCASTSD threshold+96(FP), Y8
	VXORPD       X9, X9, X9
	VSUBPD       Y8, Y9, Y9
	SWEEP2(PROX, PROX1)

TEXT ·shrinkAVX2(SB), NOSPLIT, $0-40
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	VBROADCASTSD threshold+32(FP), Y8
	VXORPD       X9, X9, X9
	VSUBPD       Y8, Y9, Y9
	SWEEP2(SHRINK, SHRINK1)
